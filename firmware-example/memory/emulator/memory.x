/* QEMU has 192 KiB in one piece, which is cut here into the chip's two. Nothing lies below either CCM. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 256K
  STORE : ORIGIN = 0x08040000, LENGTH = 768K
  CCM : ORIGIN = 0x20000000, LENGTH = 64K
  RAM : ORIGIN = 0x20010000, LENGTH = 128K - 32
}
_is_emulated = 1;
INCLUDE layout.x
