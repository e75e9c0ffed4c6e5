/* The twin of queens.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static volatile int64_t N = 13;
static int64_t n, count;
static uint8_t *columns, *rising, *falling;

static void place(int64_t row) {
  if (row == n) {
    count++;
    return;
  }
  for (int64_t column = 0; column < n; column++)
    if (!(columns[column] | rising[row + column] | falling[column - row + n])) {
      columns[column] = rising[row + column] = falling[column - row + n] = 1;
      place(row + 1);
      columns[column] = rising[row + column] = falling[column - row + n] = 0;
    }
}

int main(void) {
  n = N;
  columns = calloc(64, 1), rising = calloc(64, 1), falling = calloc(64, 1);
  place(0);
  printf("%lld\n", (long long)count);
  return 0;
}
