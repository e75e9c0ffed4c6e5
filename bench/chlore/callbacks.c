/* The twin of callbacks.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef uint64_t (*step)(uint64_t, uint64_t);
static volatile int64_t BYTES = 8000, ROUNDS = 80000;

static uint64_t plus(uint64_t total, uint64_t x) { return total + x; }
static uint64_t hash(uint64_t total, uint64_t x) { return total * 31 ^ x; }
static uint64_t lesser(uint64_t total, uint64_t x) { return (int64_t)x < (int64_t)total ? x : total; }
static uint64_t rotate(uint64_t total, uint64_t x) { return total ^ (x + (total >> 7)); }

static uint64_t fold(uint64_t total, step routine, uint64_t *array, int64_t count) {
  for (int64_t k = 0; k < count; k++) total = routine(total, array[k]);
  return total;
}

int main(void) {
  int64_t count = BYTES / 8, rounds = ROUNDS;
  uint64_t *array = malloc(8 * count), total = 0;
  for (int64_t k = 0; k < count; k++) array[k] = 64 * k * k ^ 7919;
  step table[] = {plus, lesser, hash, rotate};
  for (int64_t r = 0; r < rounds; r++) total += fold(total, table[r & 3], array, count);
  printf("%lld\n", (long long)total);
  return 0;
}
