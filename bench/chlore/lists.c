/* The twin of lists.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct node { struct node *next; int64_t value; };
static volatile int64_t LENGTH = 1000, ROUNDS = 8000;

int main(void) {
  int64_t length = LENGTH, rounds = ROUNDS;
  uint64_t total = 0;
  for (int64_t r = 0; r < rounds; r++) {
    struct node *list = NULL, *reversed = NULL, *next;
    for (int64_t k = 0; k < length; k++) {
      next = malloc(sizeof *next);
      *next = (struct node){list, r ^ k};
      list = next;
    }
    for (; list; list = next) {
      next = list->next;
      list->next = reversed;
      reversed = list;
    }
    for (list = reversed; list; list = next) {
      total = total * 3 + list->value;
      next = list->next;
      free(list);
    }
  }
  printf("%lld\n", (long long)total);
  return 0;
}
