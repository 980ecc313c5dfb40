#include "server/read/base/options.h"

#define OF_FILE(field)                                                                             \
    { #field, offsetof(ReadOptions, field), false }
#define OF_LINES(field)                                                                            \
    { #field, offsetof(ReadOptions, field), true }

const ReadOption READ_OPTIONS[READ_OPTION_COUNT] = {
    OF_FILE(format),     OF_FILE(encoding),  OF_FILE(separator), OF_FILE(decimal), OF_FILE(header),
    OF_FILE(layout),     OF_FILE(dayfirst),  OF_FILE(id),        OF_FILE(x),       OF_FILE(y),
    OF_FILE(time),       OF_FILE(geometry),  OF_LINES(group),    OF_LINES(keep),   OF_LINES(kind),
    OF_LINES(gap),       OF_LINES(y_scale),  OF_LINES(bbox),     OF_LINES(grid),   OF_LINES(radius),
    OF_LINES(normalize), OF_LINES(resample),
};
