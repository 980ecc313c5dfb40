/* From a command's FILE to a dataset. */
#ifndef SERVER_COMMANDS_INPUT_H
#define SERVER_COMMANDS_INPUT_H

#include "server/commands/command.h"
#include "server/datasets/dataset.h"

#define INPUT_OPERAND "the file to read, or - for standard input"

/* Reads the run's operand, tells of what was skipped or looked odd, binds the parameters and
 * indexes the lines. The caller releases the dataset. */
const Dataset *input_load(Invocation *run, Error *error);

/* The file's name without its folder. */
const char *input_name(const Invocation *run);

#endif
