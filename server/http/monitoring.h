/* The routes that tell how the server is doing. */
#ifndef SERVER_HTTP_MONITORING_H
#define SERVER_HTTP_MONITORING_H

#include "server/http/http.h"

/* The handlers of GET /healthz and GET /metrics. */
bool http_healthz(HttpRequest *request, Error *error);
bool http_metrics(HttpRequest *request, Error *error);

#endif
