// The module's bytes, in read-only memory. The build defines MODULE_FILE as a quoted path.
  .section .rodata
  .global module_bytes, module_bytes_end
module_bytes:
  .incbin MODULE_FILE
module_bytes_end:

#ifdef __linux__
  .section .note.GNU-stack, "", %progbits
#endif
