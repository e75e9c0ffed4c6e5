/* The twin of output.chlore. */
#include <stdint.h>
#include <stdio.h>

static volatile int64_t WIDTH = 100, ROWS = 400000;

int main(void) {
  int64_t width = WIDTH, rows = ROWS;
  for (int64_t row = 0; row < rows; row++) {
    printf("%lld", (long long)row);
    for (int64_t column = 0; column < width; column++) putchar(row & column ? ' ' : '#');
    putchar('\n');
  }
  return 0;
}
