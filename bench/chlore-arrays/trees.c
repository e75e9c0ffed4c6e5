/* The twin of trees.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct node { struct node *left, *right; };
static volatile int64_t DEPTH = 16, ROUNDS = 100;

static struct node *build(int64_t depth) {
  if (!depth) return NULL;
  struct node *left = build(depth - 1), *right = build(depth - 1), *tree = malloc(sizeof *tree);
  *tree = (struct node){left, right};
  return tree;
}

static int64_t consume(struct node *tree) {
  if (!tree) return 0;
  int64_t nodes = consume(tree->left) + consume(tree->right);
  free(tree);
  return nodes + 1;
}

int main(void) {
  int64_t total = 0;
  for (int64_t r = ROUNDS; r; r--) total += consume(build(DEPTH));
  printf("%lld\n", (long long)total);
  return 0;
}
