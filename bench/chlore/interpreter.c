/* The twin of interpreter.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static volatile int64_t ROUNDS = 24000000;
static const char *volatile SOURCE = "agbmcqedacbkefog";

int main(void) {
  static void *table[] = {0, &&add, &&multiply, &&shift, &&exchange, &&mix, &&loop, &&stop};
  uint8_t *pc = malloc(16);
  for (int k = 0; k < 16; k++) pc[k] = SOURCE[k] & 31;
  uint64_t a = 0, b = 0, t;
  int64_t counter = ROUNDS;
  goto *table[*pc++];
add: a += *pc++; goto *table[*pc++];
multiply: a *= *pc++; goto *table[*pc++];
shift: a ^= a >> *pc++; goto *table[*pc++];
exchange: t = a; a = b; b = t; goto *table[*pc++];
mix: b += a; goto *table[*pc++];
loop: t = *pc++; if (--counter) pc -= t; goto *table[*pc++];
stop:
  printf("%lld %lld\n", (long long)a, (long long)b);
  return 0;
}
