/* The twin of coins.chlore. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static volatile int64_t AMOUNT = 20000, COINS = 6000;

int main(void) {
  int64_t total = AMOUNT, coins = COINS, *ways = calloc(total + 1, 8);
  ways[0] = 1;
  for (int64_t coin = 1; coin <= coins; coin++)
    for (int64_t amount = coin; amount <= total; amount++) {
      int64_t sum = ways[amount] + ways[amount - coin];
      ways[amount] = sum >= 1000000007 ? sum - 1000000007 : sum;
    }
  printf("%lld\n", (long long)ways[total]);
  return 0;
}
