/* The twin of table.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct slot { uint64_t key, count; };
static volatile int64_t KEYS = 30000000;

int main(void) {
  struct slot *table = calloc(0x4000, sizeof *table);
  uint32_t seed = 0;
  uint64_t sum = 0;
  for (int64_t k = KEYS; k; k--) {
    uint64_t key = ((seed = seed * 1103515245 + 12345) >> 19) + 1;
    uint64_t index = key * 0x9e3779b97f4a7c15 >> 40 & 0x3fff;
    while (table[index].key && table[index].key != key) index = (index + 1) & 0x3fff;
    table[index].key = key;
    sum += ++table[index].count;
  }
  printf("%lld\n", (long long)sum);
  return 0;
}
