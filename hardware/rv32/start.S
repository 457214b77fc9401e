// Reset, and the entry to interrupts and faults.
  .option arch, +zicsr

  .section .text.reset, "ax"
  .global reset
reset:
  .option push
  .option norelax
  la gp, __global_pointer$
  .option pop
  la sp, stack_top
  la tp, thread_start
  la t0, interrupt_stack_top
  csrw mscratch, t0
  la t0, trap_entry
  csrw mtvec, t0

  la a0, data_start
  la a1, data_image
  la a2, data_end
  sub a2, a2, a0
  call memcpy
  la a0, bss_start
  li a1, 0
  la a2, bss_end
  sub a2, a2, a0
  call memset
  tail main

  .macro each_saved_register operation
  .set slot, 12
  .irp register, ra, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7
  \operation \register, slot(sp)
  .set slot, slot + 4
  .endr
  .endm

// An interrupt adds its own instructions to interrupt_instructions, so that a job's count does not depend on when
// bytes arrive. UNCOUNTED is the number of them before the first reading of minstret and from the second one on.
  .set UNCOUNTED, 5 + 18
  .set FRAME_BYTES, 80
  .text
  .balign 4
trap_entry:
  csrrw sp, mscratch, sp
  addi sp, sp, -FRAME_BYTES
  sw t0, 0(sp)
  sw t1, 4(sp)
  sw t2, 8(sp)
  csrr t0, minstret
  sw t0, 64(sp)
  csrr t0, mcause
  bgez t0, fault
  each_saved_register sw
  call handle_interrupt
  each_saved_register lw
  .option push
  .option norelax
  csrr t0, minstret
  lw t1, 64(sp)
  sub t0, t0, t1
  addi t0, t0, UNCOUNTED
  lui t2, %hi(interrupt_instructions)
  lw t1, %lo(interrupt_instructions)(t2)
  add t0, t0, t1
  sw t0, %lo(interrupt_instructions)(t2)
  sltu t0, t0, t1
  lw t1, %lo(interrupt_instructions + 4)(t2)
  add t0, t0, t1
  sw t0, %lo(interrupt_instructions + 4)(t2)
  lw t0, 0(sp)
  lw t1, 4(sp)
  lw t2, 8(sp)
  addi sp, sp, FRAME_BYTES
  csrrw sp, mscratch, sp
  mret
  .option pop

// Continues in handle_fault(address), on the deep end of the stack: whatever was there is being given up.
fault:
  la t0, interrupt_stack_top
  csrw mscratch, t0
  la sp, stack_bottom + 256
  csrr a0, mtval
  la t0, handle_fault
  csrw mepc, t0
  mret
