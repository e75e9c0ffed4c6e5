/* The twin of locals.chlore. */
#include <stdint.h>
#include <stdio.h>

static volatile int64_t SIDE = 1200;

static int64_t escape(int64_t cx, int64_t cy) {
  for (int64_t steps = 0, x = 0, y = 0;; steps++) {
    int64_t xx = x * x / 0x1000000, yy = y * y / 0x1000000;
    if (xx + yy >= 0x4000000 || steps >= 255) return steps;
    y = x * y / 0x800000 + cy;
    x = xx - yy + cx;
  }
}

int main(void) {
  int64_t side = SIDE, total = 0;
  for (int64_t row = 0; row < side; row++)
    for (int64_t column = 0; column < side; column++)
      total += escape(column * 0x3000000 / side - 0x2000000, row * 0x3000000 / side - 0x1800000);
  printf("%lld\n", (long long)total);
  return 0;
}
