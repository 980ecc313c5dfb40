/* The commands that main.c offers beside serve.  */
#ifndef SERVER_COMMANDS_COMMANDS_H
#define SERVER_COMMANDS_COMMANDS_H

#include "server/commands/command.h"

extern const Command COMMAND_RENDER, COMMAND_RANK, COMMAND_ANOMALIES, COMMAND_EXPORT,
    COMMAND_EVALUATE, COMMAND_SAMPLE, COMMAND_BACKUP;

#endif
