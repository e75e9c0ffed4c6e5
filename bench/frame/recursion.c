/* The twin of recursion.frame. */
#include <stdio.h>

int size = 12;
unsigned char columns[32], rising[32], falling[32];

static int fib(int n) {
  if (n < 2) return n;
  return fib(n - 1) + fib(n - 2);
}

static int tak(int x, int y, int z) {
  if (y >= x) return z;
  return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

static int queens(int row) {
  int found = 0;
  if (row == size) return 1;
  for (int column = 0; column < size; column++) {
    if (columns[column] == 0 && rising[row + column] == 0 && falling[row - column + size] == 0) {
      columns[column] = rising[row + column] = falling[row - column + size] = 1;
      found += queens(row + 1);
      columns[column] = rising[row + column] = falling[row - column + size] = 0;
    }
  }
  return found;
}

int main(void) {
  printf("%d %d %d\n", fib(size + 28), tak(size * 3 - 4, size * 2, size), queens(0));
  return 0;
}
