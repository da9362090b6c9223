// The start of a Cortex-M4F without a C library. It prints through the emulator, by semihosting.

#include "platform.h"

enum { WRITE_TEXT = 0x04, EXIT = 0x18, EXIT_SUCCESS = 0x20026, EXIT_FAILURE = 0x20023 };

static const uint32_t PAINT = 0xcccccccc;

// From cortex-m.ld.
extern uint32_t data_image[], data_start[], data_end[], bss_end[], stack_top[];

int main(void);

static void ask_host(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void print(const char *words, int32_t number) {
    char digits[12] = {[10] = '\n'};
    char *first = &digits[10];
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    ask_host(WRITE_TEXT, (uintptr_t)words);
    ask_host(WRITE_TEXT, (uintptr_t)first);
}

_Noreturn void finish(int status) {
    const volatile uint32_t *lowest = bss_end;
    while (*lowest == PAINT) {
        lowest++;
    }
    print("bytes of stack: ", (int32_t)((uintptr_t)stack_top - (uintptr_t)lowest));
    for (;;) {
        ask_host(EXIT, status == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
    }
}

void reset(void) {
    // The library is built for hard floats, so the FPU must be on.
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb; isb");
    const uint32_t *image = data_image;
    for (volatile uint32_t *word = data_start; (uintptr_t)word < (uintptr_t)stack_top - 256; word++) {
        *word = word < data_end ? *image++ : word < bss_end ? 0 : PAINT;
    }
    main();
}

static void fault(void) { finish(1); }

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} VECTORS = {stack_top, {reset, fault, fault}};
