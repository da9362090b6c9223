// All that the example needs of its machine.

#include <stdint.h>

// Prints a line of some words and a number that is not negative.
void print(const char *words, int32_t number);

_Noreturn void finish(int status);
