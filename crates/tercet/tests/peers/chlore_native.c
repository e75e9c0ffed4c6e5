/* A native library for chlore_native.rs. */
#include <stdio.h>
#include <string.h>

#define NATIVE(name)                                                                         \
    void name(int argc, char **argv, long *stack, void **code, unsigned code_alignment,      \
              void **heap, unsigned heap_alignment, long capacity, long *heap_size,          \
              long *depth, long *code_size, long pc, long opcode, long *calls, long nesting, \
              long *registers)

#define HEAP_BIT (1L << 62)

/* ( cells... -- sum ) and adds register 6 to register 7. */
NATIVE(sum) {
    while (*depth > 1) stack[0] += stack[--*depth];
    registers[7] += registers[6];
}

/* ( constant buffer -- ) */
NATIVE(copy_text) {
    *depth -= 2;
    strcpy((char *)*heap + (stack[*depth + 1] & ~HEAP_BIT), (char *)*code + stack[*depth]);
}

/* ( -- ) prints through C's own buffer. */
NATIVE(describe) {
    printf("[%d %s %d %ld %ld %ld]", argc, argv[1], argv[argc] == NULL, capacity, *heap_size, nesting);
}

NATIVE(underflow) { *depth = -1; }
NATIVE(overflow) { *depth = capacity + 1; }
NATIVE(grow_heap) { *heap_size *= 2; }
NATIVE(move_code) { *code = NULL; }
