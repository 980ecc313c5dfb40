/* linelight serve. */
#ifndef SERVER_COMMANDS_SERVE_H
#define SERVER_COMMANDS_SERVE_H

/* Runs the daemon until SIGTERM or SIGINT, and returns the exit code. argv[0] is "serve". */
int command_serve(int argc, char **argv);

#endif
