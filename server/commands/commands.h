/* The commands that main.c offers beside serve. Each is defined in the file of its name. */
#ifndef SERVER_COMMANDS_COMMANDS_H
#define SERVER_COMMANDS_COMMANDS_H

#include "server/commands/command.h"

extern const Command COMMAND_RENDER, COMMAND_RANK, COMMAND_EXPORT, COMMAND_EVALUATE, COMMAND_SAMPLE,
    COMMAND_BACKUP;

#endif
