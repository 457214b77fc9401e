/* QEMU's `virt` board has only RAM. Its first 4 MiB play the flash, and board.c locks them against writing.
   The build defines ram_bytes; a firmware that needs more does not link. */
MEMORY {
  flash (rx) : ORIGIN = 0x80000000, LENGTH = 4M
  ram (rw) : ORIGIN = 0x80400000, LENGTH = ram_bytes
}

ENTRY(reset)

SECTIONS {
  .text : {
    KEEP(*(.text.reset))
    *(.text .text.*)
    *(.rodata .rodata.* .srodata .srodata.*)
    . = ALIGN(4);
  } > flash

  /* The stack comes first, so that an overflow runs into the flash and faults. */
  .stack (NOLOAD) : {
    stack_bottom = .;
    . += 16K;
    stack_top = .;
    . += 512;
    interrupt_stack_top = .;
  } > ram

  .data : {
    data_start = .;
    *(.data .data.* .sdata .sdata.*)
    . = ALIGN(4);
    data_end = .;
  } > ram AT > flash
  data_image = LOADADDR(.data);

  /* The C library's errno. */
  .tbss (NOLOAD) : {
    thread_start = .;
    *(.tbss .tbss.*)
  } > ram

  .bss (NOLOAD) : {
    . += SIZEOF(.tbss);
    . = ALIGN(4);
    bss_start = .;
    *(.bss .bss.* COMMON)
    *(.sbss .sbss.*)
    . = ALIGN(4);
    bss_end = .;
    /* The module's globals lie just below its memory and its own variables at the start of it. Both are then within
       the 2 KiB that one instruction reaches from gp. */
    . = ALIGN(64);
    __global_pointer$ = . + 1024;
    *(.noinit)
  } > ram

  /DISCARD/ : { *(.eh_frame) }
}

flash_start = ORIGIN(flash);
flash_end = ORIGIN(flash) + LENGTH(flash);
