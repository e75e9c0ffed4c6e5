/* Evolves a warrior for the nano hill. docs/embedding.md says how to build it.
 *
 * Usage: evolve [GENERATIONS]
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tercet.h"

enum { LENGTH = 5, POPULATION = 24, OPPONENTS = 3 };

static const char *const OPPONENT_REDCODE[OPPONENTS] = {
    "mov 0, 1",
    "add #4, 3 \n mov 2, @2 \n jmp -2 \n dat 0, 0",
    "spl 0 \n mov 2, <-2 \n jmp -1 \n dat 0, 0",
};

typedef struct {
    tercet_instruction code[LENGTH];
} genome;

static void check(tercet_status status)
{
    if (status != TERCET_OK) {
        fprintf(stderr, "%s\n", tercet_error());
        exit(1);
    }
}

static tercet_instruction random_instruction(void)
{
    tercet_instruction instruction;
    instruction.opcode = (uint8_t)(rand() % TERCET_OPCODES);
    instruction.modifier = (uint8_t)(rand() % TERCET_MODIFIERS);
    instruction.a_mode = (uint8_t)(rand() % TERCET_MODES);
    instruction.b_mode = (uint8_t)(rand() % TERCET_MODES);
    instruction.a = rand();
    instruction.b = rand();
    return instruction;
}

/* Scores the whole population in one call, and returns the index of the best. */
static size_t fittest(const tercet_settings *settings, const genome *population,
                      tercet_warrior *const *opponents, uint64_t *best_points)
{
    const tercet_schedule every_start = {.exhaustive = 1};
    tercet_warrior *candidates[POPULATION];
    tercet_score scores[POPULATION * OPPONENTS];

    for (size_t c = 0; c < POPULATION; c++)
        check(tercet_warrior_new(settings, population[c].code, LENGTH, 0, &candidates[c]));
    check(tercet_score_batch(settings, &every_start, candidates, POPULATION, opponents, OPPONENTS,
                             scores));

    size_t best = 0;
    *best_points = 0;
    for (size_t c = 0; c < POPULATION; c++) {
        uint64_t points = 0;
        for (size_t o = 0; o < OPPONENTS; o++)
            points += scores[c * OPPONENTS + o].points;
        if (points > *best_points) {
            *best_points = points;
            best = c;
        }
        tercet_warrior_free(candidates[c]);
    }
    return best;
}

static void print_redcode(const tercet_settings *settings, const genome *chosen)
{
    tercet_warrior *warrior;
    char redcode[1024];
    check(tercet_warrior_new(settings, chosen->code, LENGTH, 0, &warrior));
    tercet_warrior_redcode(warrior, redcode, sizeof redcode);
    fputs(redcode, stdout);
    tercet_warrior_free(warrior);
}

int main(int argc, char **argv)
{
    int generations = argc > 1 ? atoi(argv[1]) : 200;

    tercet_settings *settings;
    check(tercet_settings_new(&(tercet_rules){.preset = "nano"}, &settings));

    tercet_warrior *opponents[OPPONENTS];
    for (size_t o = 0; o < OPPONENTS; o++) {
        const char *redcode = OPPONENT_REDCODE[o];
        check(tercet_assemble(settings, redcode, strlen(redcode), &opponents[o]));
    }

    genome population[POPULATION];
    for (size_t c = 0; c < POPULATION; c++)
        for (size_t line = 0; line < LENGTH; line++)
            population[c].code[line] = random_instruction();

    /* The best lives on as population[0], and all the others are its mutants. */
    for (int generation = 1; generation <= generations; generation++) {
        uint64_t points;
        population[0] = population[fittest(settings, population, opponents, &points)];
        printf("; generation %d: %" PRIu64 " points\n", generation, points);
        for (size_t c = 1; c < POPULATION; c++) {
            size_t line = (size_t)rand() % LENGTH;
            population[c] = population[0];
            population[c].code[line] = random_instruction();
        }
    }
    print_redcode(settings, &population[0]);

    for (size_t o = 0; o < OPPONENTS; o++)
        tercet_warrior_free(opponents[o]);
    tercet_settings_free(settings);
    return 0;
}
