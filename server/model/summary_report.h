/* A summary's report, parsed. */
#ifndef SERVER_MODEL_SUMMARY_REPORT_H
#define SERVER_MODEL_SUMMARY_REPORT_H

#include "server/model/content.h"

#include <jansson.h>

/* NULL when out of memory. The caller releases it. */
json_t *summary_report(const Summary *summary);

#endif
