/* The twin of paths.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static volatile int32_t SIDE = 500;

int main(void) {
  int32_t n = SIDE, *d = malloc(4 * n * n);
  uint32_t seed = 0;
  for (int32_t k = 0; k < n * n; k++) d[k] = ((seed = seed * 1103515245 + 12345) >> 20) + 1;
  for (int32_t k = 0; k < n; k++)
    for (int32_t i = 0; i < n; i++)
      for (int32_t j = 0; j < n; j++) {
        int32_t through = d[i * n + k] + d[k * n + j];
        if (d[i * n + j] > through) d[i * n + j] = through;
      }
  int64_t sum = 0;
  for (int32_t k = 0; k < n * n; k++) sum += d[k];
  printf("%lld\n", (long long)sum);
  return 0;
}
