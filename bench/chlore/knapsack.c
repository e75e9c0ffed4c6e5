/* The twin of knapsack.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static volatile int64_t CAPACITY = 10000, ITEMS = 16000;

int main(void) {
  int64_t capacity = CAPACITY, items = ITEMS, best[capacity + 1];
  memset(best, 0, sizeof best);
  uint32_t seed = 0;
  for (int64_t item = 0; item < items; item++) {
    seed = seed * 1103515245 + 12345;
    int64_t weight = (seed >> 16 & 255) + 20, value = seed >> 24;
    for (int64_t k = capacity; k >= weight; k--)
      if (best[k - weight] + value > best[k]) best[k] = best[k - weight] + value;
  }
  printf("%lld\n", (long long)best[capacity]);
  return 0;
}
