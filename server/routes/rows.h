/* A line as a row of JSON. Each of these gives NULL when out of memory. */
#ifndef SERVER_ROUTES_ROWS_H
#define SERVER_ROUTES_ROWS_H

#include "server/lists/page.h"
#include "server/routes/document.h"

/* Its rank and scores. The page has the outlierness. */
json_t *row_of_ranking(const Page *page, uint32_t line);

/* What is odd about it. The page is under the anomaly score. */
json_t *row_of_anomaly(const Page *page, uint32_t line);

/* All of both, and its length and times. */
json_t *row_of_line(const Page *page, uint32_t line);

/* A number, or null for NaN. One that is whole is written without a fraction. */
json_t *row_number(double number);

#endif
