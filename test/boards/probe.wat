;; A stand-in for the real module that misbehaves on request. A line is a letter and up to three operands, each 16
;; hexadecimal digits; the reply is `!`, the letter and one such number.
;;   i N    boot's Nth argument        p N    set the pins           w N    loop N times         t   busyMicroseconds
;;   u      unreachable                d N    1 / N                  r      recurse for ever     c   lines since boot
;;   l N    load 4 bytes at N          o N    the same at N + 8      f N    the same at N + 4096
;;   s N V  store 8 bytes, read them back                            n      claim an oversized reply
;;   x N A B  the Nth f64 operation on A and B
(module
  (type $operation (func (param f64 f64) (result f64)))
  (memory (export "memory") 1)
  (global $pins (mut i32) (i32.const 0))
  (global $replyBytes (mut i32) (i32.const 0))
  (global $lines (mut i32) (i32.const 0))
  (data (i32.const 64) "0123456789abcdef")

  (table 15 funcref)
  (elem (i32.const 0) $add $sub $mul $div $sqrt $min $max $abs $lt $le $gt $ge $eq $ne $trunc)
  (func $add (type $operation) (f64.add (local.get 0) (local.get 1)))
  (func $sub (type $operation) (f64.sub (local.get 0) (local.get 1)))
  (func $mul (type $operation) (f64.mul (local.get 0) (local.get 1)))
  (func $div (type $operation) (f64.div (local.get 0) (local.get 1)))
  (func $sqrt (type $operation) (f64.sqrt (local.get 0)))
  (func $min (type $operation) (f64.min (local.get 0) (local.get 1)))
  (func $max (type $operation) (f64.max (local.get 0) (local.get 1)))
  (func $abs (type $operation) (f64.abs (local.get 0)))
  (func $lt (type $operation) (f64.convert_i32_s (f64.lt (local.get 0) (local.get 1))))
  (func $le (type $operation) (f64.convert_i32_s (f64.le (local.get 0) (local.get 1))))
  (func $gt (type $operation) (f64.convert_i32_s (f64.gt (local.get 0) (local.get 1))))
  (func $ge (type $operation) (f64.convert_i32_s (f64.ge (local.get 0) (local.get 1))))
  (func $eq (type $operation) (f64.convert_i32_s (f64.eq (local.get 0) (local.get 1))))
  (func $ne (type $operation) (f64.convert_i32_s (f64.ne (local.get 0) (local.get 1))))
  (func $trunc (type $operation) (f64.convert_i32_s (i32.trunc_sat_f64_s (local.get 0))))

  (func $operand (param $index i32) (result i64) (local $at i32) (local $end i32) (local $digit i32) (local $value i64)
    (local.set $at (i32.add (i32.const 257) (i32.shl (local.get $index) (i32.const 4))))
    (local.set $end (i32.add (local.get $at) (i32.const 16)))
    (loop $next
      (local.set $digit (i32.load8_u (local.get $at)))
      (local.set $value (i64.or (i64.shl (local.get $value) (i64.const 4)) (i64.extend_i32_u
        (i32.add (i32.and (local.get $digit) (i32.const 15)) (i32.mul (i32.shr_u (local.get $digit) (i32.const 6)) (i32.const 9))))))
      (br_if $next (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $end))))
    (local.get $value))

  (func $reply (param $letter i32) (param $value i64) (result i32) (local $at i32)
    (i32.store8 (i32.const 512) (i32.const 33))
    (i32.store8 (i32.const 513) (local.get $letter))
    (loop $next
      (local.set $value (i64.rotl (local.get $value) (i64.const 4)))
      (i32.store8 offset=514 (local.get $at) (i32.load8_u offset=64 (i32.and (i32.wrap_i64 (local.get $value)) (i32.const 15))))
      (br_if $next (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 1))) (i32.const 16))))
    (i32.store8 (i32.const 530) (i32.const 10))
    (i32.const 19))

  (func $spin (param $count i64) (result i64) (local $state i64)
    (loop $next
      (local.set $state (i64.add (i64.mul (local.get $state) (local.get $state)) (local.get $count)))
      (br_if $next (i64.ne (local.tee $count (i64.sub (local.get $count) (i64.const 1))) (i64.const 0))))
    (local.get $state))

  (func $recurse (param $depth i32) (result i32)
    (if (i32.eqz (local.get $depth)) (then (return (i32.const 1))))
    (i32.store (i32.const 32) (call $recurse (i32.add (local.get $depth) (i32.const 1))))
    (i32.xor (i32.load (i32.const 36)) (local.get $depth)))

  (func $is (param $letter i32) (result i32) (i32.eq (i32.load8_u (i32.const 256)) (local.get $letter)))

  (func $obey (param $busy i32) (result i64) (local $n i32)
    (local.set $n (i32.wrap_i64 (call $operand (i32.const 0))))
    (if (call $is (i32.const 0x69)) (then (return (i64.load32_u (i32.shl (local.get $n) (i32.const 2))))))
    (if (call $is (i32.const 0x70)) (then (global.set $pins (local.get $n))))
    (if (call $is (i32.const 0x77)) (then (return (call $spin (call $operand (i32.const 0))))))
    (if (call $is (i32.const 0x74)) (then (return (i64.extend_i32_u (local.get $busy)))))
    (if (call $is (i32.const 0x75)) (then (unreachable)))
    (if (call $is (i32.const 0x64)) (then (return (i64.extend_i32_u (i32.div_u (i32.const 1) (local.get $n))))))
    (if (call $is (i32.const 0x72)) (then (return (i64.extend_i32_u (call $recurse (i32.const 1))))))
    (if (call $is (i32.const 0x6c)) (then (return (i64.load32_s (local.get $n)))))
    (if (call $is (i32.const 0x6f)) (then (return (i64.load32_u offset=8 (local.get $n)))))
    (if (call $is (i32.const 0x66)) (then (return (i64.load32_u offset=4096 (local.get $n)))))
    (if (call $is (i32.const 0x73)) (then
      (i64.store (local.get $n) (call $operand (i32.const 1)))
      (return (i64.load (local.get $n)))))
    (if (call $is (i32.const 0x78)) (then (return (i64.reinterpret_f64 (call_indirect (type $operation)
      (f64.reinterpret_i64 (call $operand (i32.const 1))) (f64.reinterpret_i64 (call $operand (i32.const 2))) (local.get $n))))))
    (i64.extend_i32_u (global.get $lines)))

  (func (export "boot") (param i32 i32 i32 i32 i32 i32 i32) (result i32)
    (i32.store (i32.const 0) (local.get 0))
    (i32.store (i32.const 4) (local.get 1))
    (i32.store (i32.const 8) (local.get 2))
    (i32.store (i32.const 12) (local.get 3))
    (i32.store (i32.const 16) (local.get 4))
    (drop (memory.grow (i32.sub (local.get 5) (i32.const 1))))
    (i32.store (i32.const 20) (memory.size))
    (call $reply (i32.const 0x42) (i64.extend_i32_u (local.get 0))))

  (func (export "receive") (param $from i32) (param $to i32) (param $busy i32) (result i32)
    (global.set $lines (i32.add (global.get $lines) (i32.const 1)))
    (global.set $replyBytes (call $reply (i32.load8_u (i32.const 256)) (call $obey (local.get $busy))))
    (if (call $is (i32.const 0x6e)) (then (global.set $replyBytes (i32.const 1025))))
    (local.get $to))

  (func (export "inputPointer") (result i32) (i32.const 256))
  (func (export "inputCapacity") (result i32) (i32.const 256))
  (func (export "outputPointer") (result i32) (i32.const 512))
  (func (export "takeOutput") (result i32) (global.get $replyBytes))
  (func (export "heartbeat") (result i32) (call $reply (i32.const 0x48) (i64.const 0)))
  (func (export "pins") (result i32) (global.get $pins))
  (func (export "abandon") (global.set $pins (i32.const 0))))
