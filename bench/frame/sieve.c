/* The twin of sieve.frame. */
#include <stdio.h>

enum { LIMIT = 500000 };
static unsigned char composite[LIMIT];

int main(void) {
  int count = 0;
  for (int round = 0; round < 600; round++) {
    for (int i = 0; i < LIMIT; i++) composite[i] = 0;
    for (int i = 2; i < LIMIT; i++) {
      if (composite[i] == 0) {
        count++;
        for (int j = i + i; j < LIMIT; j += i) composite[j] = 1;
      }
    }
  }
  printf("%d\n", count);
  return 0;
}
