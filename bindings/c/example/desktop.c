#include <stdio.h>
#include <stdlib.h>

#include "platform.h"

void print(const char *words, int32_t number) { printf("%s%ld\n", words, (long)number); }

_Noreturn void finish(int status) { exit(status); }
