/* The built-in samples, as uploads. */
#ifndef TESTS_SUPPORT_SAMPLE_H
#define TESTS_SUPPORT_SAMPLE_H

#include "server/sample/sample.h"
#include "tests/support/support.h"

/* The whole CSV. The caller clears it. */
Bytes support_sample(const SampleOptions *options);

#endif
