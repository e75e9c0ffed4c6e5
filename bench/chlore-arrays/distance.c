/* The twin of distance.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static volatile int64_t N = 9000;
static uint32_t seed;

static int64_t min(int64_t a, int64_t b) { return a < b ? a : b; }

static uint8_t *text(int64_t n) {
  uint8_t *letters = malloc(n);
  for (int64_t k = 0; k < n; k++) letters[k] = (seed = seed * 1103515245 + 12345) >> 30;
  return letters;
}

int main(void) {
  int64_t n = N;
  uint8_t *a = text(n), *b = text(n);
  int64_t *before = malloc(8 * (n + 1)), *row = malloc(8 * (n + 1));
  for (int64_t k = 0; k <= n; k++) before[k] = k;
  for (int64_t i = 0; i < n; i++) {
    row[0] = i + 1;
    for (int64_t k = 0; k < n; k++)
      row[k + 1] = min(min(before[k] + (a[i] != b[k]), before[k + 1] + 1), row[k] + 1);
    int64_t *done = row;
    row = before;
    before = done;
  }
  printf("%lld\n", (long long)before[n]);
  return 0;
}
