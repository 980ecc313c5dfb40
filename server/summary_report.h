/* A summary's report, parsed. */
#ifndef SERVER_SUMMARY_REPORT_H
#define SERVER_SUMMARY_REPORT_H

#include "server/content.h"

#include <jansson.h>

/* NULL when out of memory. The caller releases it. */
json_t *summary_report(const Summary *summary);

#endif
