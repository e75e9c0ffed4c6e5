/* Holds the library to every declaration in its header. `.ci/run c` runs this under valgrind. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tercet.h"

#define CHECK(condition) \
    do { \
        if (!(condition)) { \
            fprintf(stderr, "line %d: %s\nlast error: %s\n", __LINE__, #condition, tercet_error()); \
            exit(1); \
        } \
    } while (0)

#define INVALID(call, words) CHECK((call) == TERCET_INVALID && strstr(tercet_error(), words))

static tercet_warrior *assemble(const tercet_settings *settings, const char *redcode)
{
    tercet_warrior *warrior;
    CHECK(tercet_assemble(settings, redcode, strlen(redcode), &warrior) == TERCET_OK);
    return warrior;
}

static tercet_instruction first_of(const tercet_settings *settings, const char *redcode)
{
    tercet_instruction instruction;
    tercet_warrior *warrior = assemble(settings, redcode);
    CHECK(tercet_warrior_instructions(warrior, &instruction, 1) >= 1);
    tercet_warrior_free(warrior);
    return instruction;
}

static void enums_mean_what_they_say(const tercet_settings *settings)
{
#define OPCODE(name) CHECK(first_of(settings, #name " 0, 0").opcode == TERCET_##name)
#define MODIFIER(name) CHECK(first_of(settings, "mov." #name " 0, 0").modifier == TERCET_##name)
#define MODE(sign, name) CHECK(first_of(settings, "mov 0, " sign "0").b_mode == TERCET_##name)
    OPCODE(MOV); OPCODE(ADD); OPCODE(SUB); OPCODE(MUL); OPCODE(DIV); OPCODE(MOD); OPCODE(JMZ);
    OPCODE(JMN); OPCODE(DJN); OPCODE(CMP); OPCODE(SLT); OPCODE(SPL); OPCODE(DAT); OPCODE(JMP);
    OPCODE(SEQ); OPCODE(SNE); OPCODE(NOP); OPCODE(LDP); OPCODE(STP);
    MODIFIER(A); MODIFIER(B); MODIFIER(AB); MODIFIER(BA); MODIFIER(F); MODIFIER(X); MODIFIER(I);
    MODE("#", IMMEDIATE); MODE("$", DIRECT);
    MODE("@", B_INDIRECT); MODE("<", B_PREDECREMENT); MODE(">", B_POSTINCREMENT);
    MODE("*", A_INDIRECT); MODE("{", A_PREDECREMENT); MODE("}", A_POSTINCREMENT);
}

static void every_rule_arrives(void)
{
    tercet_rules rules = {.preset = "tiny", .dialect = "standard", .core_size = 600, .cycles = 70,
                          .processes = 9, .length = 11, .distance = 13, .pspace_size = 15,
                          .read_limit = 200, .write_limit = 300, .icws88 = 1};
    tercet_settings *settings;
    tercet_warrior *warrior = NULL;
    CHECK(tercet_settings_new(&rules, &settings) == TERCET_OK);
    CHECK(tercet_settings_core_size(settings) == 600 && tercet_settings_length(settings) == 11);
#define RULE(name, value) CHECK(first_of(settings, "dat #0, #" name).b == value)
    RULE("MAXCYCLES", 70); RULE("MAXPROCESSES", 9); RULE("MINDISTANCE", 13);
    RULE("PSPACESIZE", 15); RULE("READLIMIT", 200); RULE("WRITELIMIT", 300);
    CHECK(tercet_assemble(settings, "mul 1, 2", 8, &warrior) == TERCET_ASSEMBLY);
    CHECK(strstr(tercet_error(), "mul 1, 2") && !warrior);
    tercet_settings_free(settings);

    rules.dialect = "0.9.2";
    INVALID(tercet_settings_new(&rules, &settings), "no read or write limits");
    rules.dialect = "other";
    INVALID(tercet_settings_new(&rules, &settings), "dialects");
    INVALID(tercet_settings_new(&(tercet_rules){.preset = "\xff"}, &settings), "no preset");
    INVALID(tercet_settings_new(NULL, NULL), "`settings` is a null pointer");
}

static void warriors_are_built_and_read(const tercet_settings *settings)
{
    tercet_instruction code[] = {
        {TERCET_DAT, TERCET_F, TERCET_DIRECT, TERCET_DIRECT, 0, 0},
        {TERCET_SNE, TERCET_X, TERCET_A_INDIRECT, TERCET_B_PREDECREMENT, -8003, 8004},
    };
    tercet_warrior *built;
    CHECK(tercet_warrior_new(settings, code, 2, 1, &built) == TERCET_OK);
    size_t size = tercet_warrior_redcode(built, NULL, 0) + 1;
    char *redcode = malloc(size);
    CHECK(tercet_warrior_redcode(built, redcode, size) == strlen(redcode));
    tercet_warrior *read_back = assemble(settings, redcode);
    tercet_instruction copy[3];
    CHECK(tercet_warrior_instructions(read_back, copy, 3) == 2);
    CHECK(tercet_warrior_start(read_back) == 1);
    tercet_instruction expected = first_of(settings, "sne.x *-3, <4\ndat 0");
    CHECK(memcmp(&copy[1], &expected, sizeof expected) == 0);
    free(redcode);
    tercet_warrior_free(read_back);
    tercet_warrior_free(built);

    char name[5];
    tercet_warrior *named = assemble(settings, ";name Caf\xc3\xa9s\njmp 0");
    CHECK(tercet_warrior_name(named, name, 0) == 6);
    CHECK(tercet_warrior_name(named, name, sizeof name) == 6 && strcmp(name, "Caf") == 0);
    tercet_warrior_free(named);

    INVALID(tercet_warrior_new(settings, code, 2, 2, &built), "start");
    INVALID(tercet_warrior_new(settings, NULL, 2, 0, &built), "`instructions` is a null pointer");
    INVALID(tercet_warrior_new(settings, code, (size_t)-1, 0, &built), "cannot have");
    code[1].b_mode = TERCET_MODES;
    INVALID(tercet_warrior_new(settings, code, 2, 0, &built), "instructions[1].b_mode");
    code[1].modifier = TERCET_MODIFIERS;
    INVALID(tercet_warrior_new(settings, code, 2, 0, &built), "instructions[1].modifier");
    code[1].opcode = TERCET_OPCODES;
    INVALID(tercet_warrior_new(settings, code, 2, 0, &built), "instructions[1].opcode");
}

static void battles_are_played(const tercet_settings *settings)
{
    tercet_warrior *sniper = assemble(settings, "mov 2, 500\njmp 0");
    tercet_warrior *duck = assemble(settings, "jmp 0");
    tercet_warrior *dud = assemble(settings, "dat 0");
    tercet_warrior *all[] = {sniper, duck, dud, NULL};
    tercet_schedule schedule = {.rounds = 3, .seed = 500, .threads = 2};
    tercet_score scores[6];

    /* The seed puts the duck where the sniper aims, but only in the first round. */
    CHECK(tercet_battle(settings, &schedule, all, 2, scores) == TERCET_OK);
    CHECK(scores[0].wins == 1 && scores[0].ties == 2 && scores[0].points == 5);
    CHECK(scores[1].wins == 0 && scores[1].losses == 1 && scores[1].points == 2);

    CHECK(tercet_battle_at(settings, &schedule, all, (uint32_t[]){7, 507}, 2, scores) == TERCET_OK);
    CHECK(scores[0].wins == 3);

    CHECK(tercet_score_batch(settings, &schedule, all, 3, all + 1, 2, scores) == TERCET_OK);
    const uint64_t points[] = {5, 9, 3, 9, 0, 3};
    for (size_t index = 0; index < 6; index++)
        CHECK(scores[index].points == points[index]);

    CHECK(tercet_battle(settings, NULL, all + 1, 2, scores) == TERCET_OK && scores[0].wins == 100);

    schedule.exhaustive = 1;
    INVALID(tercet_battle(settings, &schedule, all, 3, scores), "exactly two");
    INVALID(tercet_battle(settings, NULL, all, 4, scores), "`warriors[3]` is a null pointer");
    INVALID(tercet_battle(settings, NULL, NULL, 0, NULL), "number of warriors");
    INVALID(tercet_battle(settings, NULL, all, 2, NULL), "`scores`");
    INVALID(tercet_battle(NULL, NULL, all, 2, scores), "`settings`");
    INVALID(tercet_battle_at(settings, NULL, all, NULL, 2, scores), "`positions`");
    CHECK(tercet_score_batch(settings, NULL, all, 3, NULL, 0, NULL) == TERCET_OK);
    for (size_t index = 0; index < 4; index++)
        tercet_warrior_free(all[index]);
}

int main(void)
{
    tercet_settings *settings;
    CHECK(strcmp(tercet_error(), "") == 0 && strchr(tercet_version(), '.'));
    CHECK(tercet_settings_new(NULL, &settings) == TERCET_OK);
    enums_mean_what_they_say(settings);
    every_rule_arrives();
    warriors_are_built_and_read(settings);
    battles_are_played(settings);
    tercet_settings_free(settings);
    puts("the library does what its header says");
    return 0;
}
