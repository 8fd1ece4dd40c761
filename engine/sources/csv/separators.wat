;; Finds the delimiters and line breaks of regular CSV, 64 bytes at a time. Each kind of byte
;; becomes a 64-bit mask, with bit i standing for byte i. `findSeparators` in separators.ts gives
;; the same result a byte at a time, and also reads what this refuses.
(module
  (import "host" "memory" (memory 1))

  ;; Writes the address of each separator to $ends, and for each line break its position in that
  ;; list to $rows; both lists start at their second entry. Gives the number of line breaks, or -1
  ;; if a quote is anywhere but around a field or doubled inside one. Reads up to 63 bytes past $to.
  (func (export "find")
    (param $from i32) (param $to i32) (param $delimiter i32) (param $quote i32)
    (param $ends i32) (param $rows i32) (result i32)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local $commas v128) (local $quoteMarks v128) (local $lf v128) (local $cr v128)
    (local $present i64) (local $breaks i64) (local $separators i64) (local $quotes i64)
    (local $inside i64) (local $edges i64) (local $closing i64)
    ;; What the previous 64 bytes ended with: inside quotes (all bits), an edge, a closing quote.
    (local $wasInside i64) (local $wasEdge i64) (local $wasClosing i64)
    (local $count i32) (local $lines i32) (local $out i32)

    (local.set $commas (i8x16.splat (local.get $delimiter)))
    (local.set $quoteMarks (i8x16.splat (local.get $quote)))
    (local.set $lf (i8x16.splat (i32.const 10)))
    (local.set $cr (i8x16.splat (i32.const 13)))
    (local.set $wasEdge (i64.const 1))
    (local.set $present (i64.const -1))
    (local.set $count (i32.const 1))

    (loop $chunks
      (if (i32.lt_u (i32.sub (local.get $to) (local.get $from)) (i32.const 64))
        (then (local.set $present
          (i64.sub
            (i64.shl (i64.const 1) (i64.extend_i32_u (i32.sub (local.get $to) (local.get $from))))
            (i64.const 1)))))
      (local.set $a (v128.load offset=0 (local.get $from)))
      (local.set $b (v128.load offset=16 (local.get $from)))
      (local.set $c (v128.load offset=32 (local.get $from)))
      (local.set $d (v128.load offset=48 (local.get $from)))

      ;; The three masks are spelled out because a call would cost more than the work.
      (local.set $breaks (i64.and (local.get $present) (i64.or
        (i64.extend_i32_u (i32.or
          (i8x16.bitmask (v128.or (i8x16.eq (local.get $a) (local.get $lf)) (i8x16.eq (local.get $a) (local.get $cr))))
          (i32.shl (i8x16.bitmask (v128.or (i8x16.eq (local.get $b) (local.get $lf)) (i8x16.eq (local.get $b) (local.get $cr)))) (i32.const 16))))
        (i64.shl (i64.extend_i32_u (i32.or
          (i8x16.bitmask (v128.or (i8x16.eq (local.get $c) (local.get $lf)) (i8x16.eq (local.get $c) (local.get $cr))))
          (i32.shl (i8x16.bitmask (v128.or (i8x16.eq (local.get $d) (local.get $lf)) (i8x16.eq (local.get $d) (local.get $cr)))) (i32.const 16))))
          (i64.const 32)))))
      (local.set $separators (i64.or (local.get $breaks) (i64.and (local.get $present) (i64.or
        (i64.extend_i32_u (i32.or
          (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $commas)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $commas))) (i32.const 16))))
        (i64.shl (i64.extend_i32_u (i32.or
          (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $commas)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $commas))) (i32.const 16))))
          (i64.const 32))))))
      (local.set $quotes (i64.and (local.get $present) (i64.or
        (i64.extend_i32_u (i32.or
          (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $quoteMarks)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $quoteMarks))) (i32.const 16))))
        (i64.shl (i64.extend_i32_u (i32.or
          (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $quoteMarks)))
          (i32.shl (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $quoteMarks))) (i32.const 16))))
          (i64.const 32)))))
      (local.set $edges (i64.or (local.get $separators) (local.get $quotes)))

      (if (i64.ne (i64.or (local.get $quotes) (i64.or (local.get $wasInside) (local.get $wasClosing))) (i64.const 0))
        (then
          ;; A running exclusive-or sets the bits from each opening quote up to its closing one.
          (local.set $inside (i64.xor (local.get $quotes) (i64.shl (local.get $quotes) (i64.const 1))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 2))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 4))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 8))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 16))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 32))))
          (local.set $inside (i64.xor (local.get $inside) (local.get $wasInside)))
          (local.set $closing (i64.and (local.get $quotes) (i64.xor (local.get $inside) (i64.const -1))))

          ;; An opening quote must follow an edge, and an edge must follow a closing quote.
          (if (i64.ne (i64.const 0) (i64.or
                (i64.and (i64.and (local.get $quotes) (local.get $inside))
                  (i64.xor (i64.or (i64.shl (local.get $edges) (i64.const 1)) (local.get $wasEdge)) (i64.const -1)))
                (i64.and (i64.or (i64.shl (local.get $closing) (i64.const 1)) (local.get $wasClosing))
                  (i64.xor (local.get $edges) (local.get $present)))))
            (then (return (i32.const -1))))

          (local.set $wasInside (i64.shr_s (local.get $inside) (i64.const 63)))
          (local.set $wasClosing (i64.shr_u (local.get $closing) (i64.const 63)))
          (local.set $separators (i64.and (local.get $separators) (i64.xor (local.get $inside) (i64.const -1))))
          (local.set $breaks (i64.and (local.get $breaks) (local.get $separators)))))
      (local.set $wasEdge (i64.shr_u (local.get $edges) (i64.const 63)))

      ;; A line break's position is the number of separators before it.
      (block $done (loop $each
        (br_if $done (i64.eqz (local.get $breaks)))
        (local.set $lines (i32.add (local.get $lines) (i32.const 1)))
        (i32.store (i32.add (local.get $rows) (i32.shl (local.get $lines) (i32.const 2)))
          (i32.add (local.get $count) (i32.wrap_i64 (i64.popcnt (i64.and (local.get $separators)
            (i64.and (i64.sub (local.get $breaks) (i64.const 1)) (i64.xor (local.get $breaks) (i64.const -1))))))))
        (local.set $breaks (i64.and (local.get $breaks) (i64.sub (local.get $breaks) (i64.const 1))))
        (br $each)))

      ;; Four addresses a turn, so that the branch is predictable. Surplus ones are overwritten.
      (local.set $out (i32.add (local.get $ends) (i32.shl (local.get $count) (i32.const 2))))
      (local.set $count (i32.add (local.get $count) (i32.wrap_i64 (i64.popcnt (local.get $separators)))))
      (loop $each
        (i32.store offset=0 (local.get $out) (i32.add (local.get $from) (i32.wrap_i64 (i64.ctz (local.get $separators)))))
        (local.set $separators (i64.and (local.get $separators) (i64.sub (local.get $separators) (i64.const 1))))
        (i32.store offset=4 (local.get $out) (i32.add (local.get $from) (i32.wrap_i64 (i64.ctz (local.get $separators)))))
        (local.set $separators (i64.and (local.get $separators) (i64.sub (local.get $separators) (i64.const 1))))
        (i32.store offset=8 (local.get $out) (i32.add (local.get $from) (i32.wrap_i64 (i64.ctz (local.get $separators)))))
        (local.set $separators (i64.and (local.get $separators) (i64.sub (local.get $separators) (i64.const 1))))
        (i32.store offset=12 (local.get $out) (i32.add (local.get $from) (i32.wrap_i64 (i64.ctz (local.get $separators)))))
        (local.set $separators (i64.and (local.get $separators) (i64.sub (local.get $separators) (i64.const 1))))
        (local.set $out (i32.add (local.get $out) (i32.const 16)))
        (br_if $each (i64.ne (local.get $separators) (i64.const 0))))

      (local.set $from (i32.add (local.get $from) (i32.const 64)))
      (br_if $chunks (i32.lt_u (local.get $from) (local.get $to))))
    (local.get $lines)))
