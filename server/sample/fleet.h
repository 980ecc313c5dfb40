/* The processor load of a fleet of hosts, with a fault now and then. Each value is a function of
 * the seed, the host and the time alone, so ranges of time that are written apart join up. Like
 * the shapes, it uses only arithmetic. */
#ifndef SERVER_SAMPLE_FLEET_H
#define SERVER_SAMPLE_FLEET_H

#include <stdint.h>

/* Times are Unix seconds, and not negative. A host reports at each multiple of this. */
enum { FLEET_STEP = 2 };

typedef enum {
    FAULT_NONE,
    FAULT_SPIKE,
    FAULT_PEGGED,
    FAULT_OUTAGE,
    FAULT_LEAK,
    FAULT_STUCK,
    FAULT_THRASHING,
    FAULT_KINDS
} FleetFault;

const char *fleet_role(uint32_t host);
uint32_t fleet_rack(uint32_t host);

/* In per cent. */
double fleet_load(uint64_t seed, uint32_t host, int64_t time);

/* Of each hundred hosts, one has a fault in every five minutes. */
FleetFault fleet_fault(uint64_t seed, uint32_t host, int64_t time);

#endif
