/* The twin of sort.frame. */
#include <stdio.h>

enum { MANY = 5000000, FEW = 60000 };
static int items[MANY];
static unsigned seed = 1;

static void fill(int count) {
  for (int i = 0; i < count; i++) {
    seed = seed * 1103515245 + 12345;
    items[i] = (seed >> 8) % 1000003;
  }
}

static void quicksort(int low, int high) {
  if (low >= high) return;
  int pivot = items[(low + high) / 2], i = low, j = high;
  while (i <= j) {
    while (items[i] < pivot) i++;
    while (items[j] > pivot) j--;
    if (i <= j) {
      int held = items[i];
      items[i++] = items[j];
      items[j--] = held;
    }
  }
  quicksort(low, j);
  quicksort(i, high);
}

static void insertion(int count) {
  for (int i = 1; i < count; i++) {
    int held = items[i], j = i;
    for (; j > 0 && items[j - 1] > held; j--) items[j] = items[j - 1];
    items[j] = held;
  }
}

static void report(int count) {
  unsigned hash = 0;
  for (int i = 0; i < count; i++) hash = hash * 31 + items[i];
  printf("%u\n", hash);
}

int main(void) {
  fill(MANY);
  quicksort(0, MANY - 1);
  report(MANY);
  fill(FEW);
  insertion(FEW);
  report(FEW);
  return 0;
}
