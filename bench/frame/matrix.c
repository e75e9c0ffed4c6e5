/* The twin of matrix.frame. */
#include <stdio.h>

enum { N = 250, CELLS = N * N };
static unsigned a[CELLS], b[CELLS], product[CELLS];

static void multiply(void) {
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++) {
      unsigned sum = 0;
      for (int k = 0; k < N; k++) sum += a[i * N + k] * b[k * N + j];
      product[i * N + j] = sum;
    }
  }
}

int main(void) {
  unsigned hash = 0;
  for (int cell = 0; cell < CELLS; cell++) {
    a[cell] = cell % 17;
    b[cell] = cell % 23;
  }
  for (int round = 0; round < 80; round++) {
    multiply();
    for (int cell = 0; cell < CELLS; cell++) {
      a[cell] = product[cell] % 1009;
      hash = hash * 31 + product[cell];
    }
  }
  printf("%u\n", hash);
  return 0;
}
