/* Tercet's Core War assembler and simulator, for C99 and C++. Results are those of pMARS.
 *
 * - A function that can fail returns a status. On failure it writes no result, and tercet_error()
 *   says why. A null pointer or a number out of range is such a failure.
 * - Settings and warriors never change, so any number of threads may use them at once.
 * - No function keeps a pointer that it is given. What a function makes, the caller frees with
 *   the matching _free function, which ignores a null pointer.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef TERCET_H
#define TERCET_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Errors */

typedef enum tercet_status {
    TERCET_OK = 0,
    TERCET_INVALID = 1,  /* an argument cannot be used */
    TERCET_ASSEMBLY = 2, /* the Redcode has errors */
    TERCET_INTERNAL = 3  /* a fault in Tercet; the library can still be used */
} tercet_status;

/* The message of this thread's last failure, in UTF-8, or "". It lasts until the next one. */
const char *tercet_error(void);

/* Such as "0.1.0". */
const char *tercet_version(void);

/* Settings */

/* A preset and changes to it. A field that is 0 or null is left to the preset. */
typedef struct tercet_rules {
    const char *preset;  /* "94nop", "88", "tiny", "nano", ...; null is pMARS's defaults */
    const char *dialect; /* "standard" or "0.9.2" */
    uint32_t core_size;
    uint32_t cycles;
    uint32_t processes;
    uint32_t length;
    uint32_t distance;
    uint32_t pspace_size;
    uint32_t read_limit;
    uint32_t write_limit;
    uint32_t icws88; /* 1 lets only ICWS'88 instructions assemble */
} tercet_rules;

/* Rules that have been checked. */
typedef struct tercet_settings tercet_settings;

/* Null rules are pMARS's defaults. */
tercet_status tercet_settings_new(const tercet_rules *rules, tercet_settings **settings);
void tercet_settings_free(tercet_settings *settings);

/* The core size and the length limit; 0 for a null pointer. */
uint32_t tercet_settings_core_size(const tercet_settings *settings);
uint32_t tercet_settings_length(const tercet_settings *settings);

/* Warriors */

enum tercet_opcode {
    TERCET_MOV, TERCET_ADD, TERCET_SUB, TERCET_MUL, TERCET_DIV, TERCET_MOD, TERCET_JMZ,
    TERCET_JMN, TERCET_DJN, TERCET_CMP, TERCET_SLT, TERCET_SPL, TERCET_DAT, TERCET_JMP,
    TERCET_SEQ, TERCET_SNE, TERCET_NOP, TERCET_LDP, TERCET_STP,
    TERCET_OPCODES /* how many there are */
};

enum tercet_modifier {
    TERCET_A, TERCET_B, TERCET_AB, TERCET_BA, TERCET_F, TERCET_X, TERCET_I,
    TERCET_MODIFIERS
};

enum tercet_mode {
    TERCET_IMMEDIATE,       /* # */
    TERCET_DIRECT,          /* $ */
    TERCET_B_INDIRECT,      /* @ */
    TERCET_B_PREDECREMENT,  /* < */
    TERCET_B_POSTINCREMENT, /* > */
    TERCET_A_INDIRECT,      /* * */
    TERCET_A_PREDECREMENT,  /* { */
    TERCET_A_POSTINCREMENT, /* } */
    TERCET_MODES
};

/* The numbers may be any: a warrior reduces them into its core. */
typedef struct tercet_instruction {
    uint8_t opcode;
    uint8_t modifier;
    uint8_t a_mode;
    uint8_t b_mode;
    int32_t a;
    int32_t b;
} tercet_instruction;

/* A warrior, for one size of core. */
typedef struct tercet_warrior tercet_warrior;

/* Assembles `size` bytes of Redcode, which need no closing zero. */
tercet_status tercet_assemble(const tercet_settings *settings, const char *redcode, size_t size,
                              tercet_warrior **warrior);

/* A warrior of `length` instructions, which starts at instructions[start]. */
tercet_status tercet_warrior_new(const tercet_settings *settings,
                                 const tercet_instruction *instructions, size_t length,
                                 size_t start, tercet_warrior **warrior);
void tercet_warrior_free(tercet_warrior *warrior);

/* The offset of the first instruction to run; 0 for a null warrior. */
size_t tercet_warrior_start(const tercet_warrior *warrior);

/* The next three copy at most `capacity` items, and return how many there are in all, or 0 for a
 * null warrior. With a null buffer they only count. As with snprintf, a text is cut to leave room
 * for a closing zero, which is not counted. */
size_t tercet_warrior_instructions(const tercet_warrior *warrior, tercet_instruction *buffer,
                                   size_t capacity);
size_t tercet_warrior_name(const tercet_warrior *warrior, char *buffer, size_t capacity);
size_t tercet_warrior_redcode(const tercet_warrior *warrior, char *buffer, size_t capacity);

/* Battles */

/* A field that is 0 has its default, and a null schedule has them all. */
typedef struct tercet_schedule {
    uint64_t rounds;     /* 100, or every start if exhaustive */
    uint32_t seed;       /* as pMARS's -F, above the distance; the default is a fixed one */
    uint32_t exhaustive; /* 1 plays every position in both orders, as pMARS's -P */
    uint32_t threads;    /* one for each core; 1 starts none. No result depends on it */
} tercet_schedule;

typedef struct tercet_score {
    uint64_t wins;
    uint64_t ties;
    uint64_t losses;
    uint64_t points; /* as pMARS scores: for two warriors, 3 a win and 1 a tie. In a battle under
                        the preset "94m", only a sole survivor gets a point */
} tercet_score;

/* Plays from 1 to 36 warriors in one core, and writes `count` scores. */
tercet_status tercet_battle(const tercet_settings *settings, const tercet_schedule *schedule,
                            tercet_warrior *const *warriors, size_t count, tercet_score *scores);

/* The same, with warriors[i] at positions[i] in every round. They take turns to move first. */
tercet_status tercet_battle_at(const tercet_settings *settings, const tercet_schedule *schedule,
                               tercet_warrior *const *warriors, const uint32_t *positions,
                               size_t count, tercet_score *scores);

/* Plays each candidate against each opponent. How candidate c fared against opponent o is written
 * to scores[c * opponent_count + o]. This is the fast way to score a population. */
tercet_status tercet_score_batch(const tercet_settings *settings, const tercet_schedule *schedule,
                                 tercet_warrior *const *candidates, size_t candidate_count,
                                 tercet_warrior *const *opponents, size_t opponent_count,
                                 tercet_score *scores);

#ifdef __cplusplus
}
#endif

#endif
