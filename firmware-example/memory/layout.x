/* The stack is at the bottom of the core-coupled RAM, so that an overflow faults. */
_stack_end = ORIGIN(CCM);
_stack_start = ORIGIN(CCM) + 20K;

SECTIONS
{
  .ccm _stack_start (NOLOAD) :
  {
    *(.ccm .ccm.*);
  } > CCM
} INSERT AFTER .uninit;
