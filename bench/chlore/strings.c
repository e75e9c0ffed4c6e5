/* The twin of strings.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static volatile int64_t ROUNDS = 8000000;
static const char *volatile TEXT = "pack my box with five dozen liquor jugs, quickly";

int main(void) {
  int64_t rounds = ROUNDS, total = 0;
  const char *text = TEXT;
  char *buffer = malloc(64);
  for (int64_t r = 0; r < rounds; r++) {
    const char *suffix = text + (r & 31);
    memcpy(buffer, suffix, strlen(suffix) + 1);
    char *found = strchr(buffer, 'q' + (r & 7));
    total += found ? found - buffer : -1;
    total += !strcmp(buffer, text + (r & 15));
  }
  printf("%lld\n", (long long)total);
  return 0;
}
