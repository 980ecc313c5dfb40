/* Describes an upload's attributes in its report, so that they can be listed without its lines. */
#ifndef SERVER_READ_LINES_DESCRIBE_H
#define SERVER_READ_LINES_DESCRIBE_H

#include "server/model/content.h"
#include "server/read/base/report.h"

bool describe_attributes(const Content *content, Report *report, Error *error);

#endif
