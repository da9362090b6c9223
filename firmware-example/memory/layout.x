/* The stack is at the bottom of the core-coupled RAM, so that an overflow faults. */
_stack_end = ORIGIN(CCM);
_stack_start = ORIGIN(CCM) + 26K;

/* These are off, and so become HardFaults. A debugger or an emulator may turn them on. */
MemoryManagement = HardFault;
BusFault = HardFault;
UsageFault = HardFault;

_store = ORIGIN(STORE);
/* The last 32 bytes of RAM are in no section, so that nothing clears them at a reset. */
_retained = ORIGIN(RAM) + LENGTH(RAM);

SECTIONS
{
  .ccm _stack_start (NOLOAD) :
  {
    *(.ccm .ccm.*);
  } > CCM
} INSERT AFTER .uninit;
