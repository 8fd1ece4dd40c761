;; Decompresses Snappy, copying 16 bytes at a time. A copy may run up to 15 bytes past its end, in
;; reading and in writing, so the caller leaves room after the input and after the output.
(module
  (import "host" "memory" (memory 1))

  ;; The elements from $in up to $inEnd must fill the output exactly. Gives 1 if they do, else 0.
  (func (export "decompress")
    (param $in i32) (param $inEnd i32) (param $start i32) (param $outEnd i32) (result i32)
    (local $out i32) (local $tag i32) (local $kind i32) (local $length i32) (local $distance i32)
    (local $from i32) (local $to i32)
    (local.set $out (local.get $start))
    (block $bad
      (loop $elements
        (if (i32.ge_u (local.get $in) (local.get $inEnd))
          (then (return (i32.and
            (i32.eq (local.get $in) (local.get $inEnd))
            (i32.eq (local.get $out) (local.get $outEnd))))))
        (local.set $tag (i32.load8_u (local.get $in)))
        (local.set $kind (i32.and (local.get $tag) (i32.const 3)))
        (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))
        (local.set $in (i32.add (local.get $in) (i32.const 1)))

        ;; A literal. Lengths of 61 to 64 mean that the length is in the next 1 to 4 bytes.
        (if (i32.eqz (local.get $kind))
          (then
            (if (i32.gt_u (local.get $length) (i32.const 60))
              (then
                (local.set $from (local.get $in))
                (local.set $in (i32.add (local.get $in) (i32.sub (local.get $length) (i32.const 60))))
                (local.set $length (i32.add (i32.const 1) (i32.and (i32.load (local.get $from))
                  (i32.shr_u (i32.const -1) (i32.shl (i32.sub (i32.const 64) (local.get $length)) (i32.const 3))))))
                (br_if $bad (i32.gt_u (local.get $in) (local.get $inEnd)))))
            (br_if $bad (i32.or
              (i32.gt_u (local.get $length) (i32.sub (local.get $inEnd) (local.get $in)))
              (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out)))))
            (if (i32.le_u (local.get $length) (i32.const 16))
              (then (v128.store (local.get $out) (v128.load (local.get $in))))
              (else (memory.copy (local.get $out) (local.get $in) (local.get $length))))
            (local.set $in (i32.add (local.get $in) (local.get $length)))
            (local.set $out (i32.add (local.get $out) (local.get $length)))
            (br $elements)))

        ;; A copy of earlier output, with its distance in 1, 2 or 4 bytes.
        (local.set $distance (i32.load (local.get $in)))
        (if (i32.eq (local.get $kind) (i32.const 3))
          (then (local.set $in (i32.add (local.get $in) (i32.const 1))))
          (else
            (local.set $distance (select
              (i32.or (i32.and (local.get $distance) (i32.const 0xff))
                (i32.shl (i32.and (local.get $tag) (i32.const 0xe0)) (i32.const 3)))
              (i32.and (local.get $distance) (i32.const 0xffff))
              (i32.eq (local.get $kind) (i32.const 1))))
            (local.set $length (select
              (i32.add (i32.and (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 7)) (i32.const 4))
              (local.get $length)
              (i32.eq (local.get $kind) (i32.const 1))))))
        (local.set $in (i32.add (local.get $in) (local.get $kind)))
        (br_if $bad (i32.or
          (i32.ge_u (i32.sub (local.get $distance) (i32.const 1)) (i32.sub (local.get $out) (local.get $start)))
          (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out)))))
        (local.set $from (i32.sub (local.get $out) (local.get $distance)))
        (local.set $to (local.get $out))
        (local.set $out (i32.add (local.get $out) (local.get $length)))

        ;; Each turn gets right as many bytes as lie between $from and $to, up to 16. While that
        ;; gap is short, $from stays put, so that the repeating pattern doubles.
        (loop $copy
          (v128.store (local.get $to) (v128.load (local.get $from)))
          (local.set $distance (i32.sub (local.get $to) (local.get $from)))
          (local.set $from (select (local.get $from) (i32.add (local.get $from) (i32.const 16))
            (i32.lt_u (local.get $distance) (i32.const 16))))
          (local.set $to (i32.add (local.get $to) (select (local.get $distance) (i32.const 16)
            (i32.lt_u (local.get $distance) (i32.const 16)))))
          (br_if $copy (i32.lt_u (local.get $to) (local.get $out))))
        (br $elements)))
    (i32.const 0)))
