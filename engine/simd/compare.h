/* Comparisons, for the instruction sets on which C's own operators give a Mask. */

KERNEL Mask floats_less(Floats a, Floats b) {
    return a < b;
}
KERNEL Mask floats_at_most(Floats a, Floats b) {
    return a <= b;
}
KERNEL Mask ints_less(Ints a, Ints b) {
    return a < b;
}
KERNEL Mask ints_equal(Ints a, Ints b) {
    return a == b;
}
