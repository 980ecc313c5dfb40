#include "tests/commands/suites.h"

int main(void) {
    return run_colour_tests() + run_tick_tests() + run_tick_property_tests() + run_layout_tests() +
               run_route_tests() + run_fault_tests() !=
           0;
}
