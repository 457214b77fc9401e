// The module's bytes, in read-only memory. The build defines MODULE_FILE as a quoted path.
#if MODULE_AHEAD_OF_TIME && !defined(__linux__)
  // The machine code in it runs where it lies.
  .section .text.module_bytes, "ax"
#else
  .section .rodata
#endif
  .global module_bytes, module_bytes_end
  .balign 16
module_bytes:
  .incbin MODULE_FILE
module_bytes_end:
  .balign 4

#ifdef __linux__
  .section .note.GNU-stack, "", %progbits
#endif
