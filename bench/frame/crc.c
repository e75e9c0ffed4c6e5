/* The twin of crc.frame. */
#include <stdio.h>

enum { SIZE = 1000000 };
static unsigned char buffer[SIZE];
static unsigned table[256];

static unsigned shifted(unsigned value) {
  for (int bit = 0; bit < 8; bit++) {
    if (value & 1) value = value >> 1 ^ 0xEDB88320;
    else value >>= 1;
  }
  return value;
}

int main(void) {
  unsigned crc = 0xFFFFFFFF;
  for (int i = 0; i < SIZE; i++) buffer[i] = i * 7 + (i >> 9);
  for (int i = 0; i < 256; i++) table[i] = shifted(i);
  for (int round = 0; round < 40; round++)
    for (int i = 0; i < SIZE; i++) crc = shifted(crc ^ buffer[i]);
  for (int round = 0; round < 150; round++)
    for (int i = 0; i < SIZE; i++) crc = table[(crc ^ buffer[i]) & 255] ^ crc >> 8;
  printf("%08X\n", crc ^ 0xFFFFFFFF);
  return 0;
}
