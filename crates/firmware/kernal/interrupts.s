; IRQ, BRK and NMI, and the jiffy clock.

!zone interrupts

.BREAK_FLAG   = $10
.TAPE_SENSE   = $10             ; in R6510: low while a key of the Datassette is down
.TAPE_MOTOR   = $20             ; in R6510: low runs it
.BLINK_PERIOD = 20
.JIFFIES_A_DAY = 24 * 60 * 60 * 60

* = $ff48
; Raster routines count on the 29 cycles from here to their first instruction.
system_irq
        +kernal_push_registers
        tsx
        lda STACK + 4,x
        and #.BREAK_FLAG
        beq +
        jmp (CBINV)
+       jmp (CINV)

* = $ea31
; CINV's default: the clock, the cursor, the tape motor and the keyboard.
system_jiffy
        jsr UDTIM
* = $ea34
        lda BLNSW
        bne .tape_motor
        dec BLNCT
        bne .tape_motor
        lda #.BLINK_PERIOD
        sta BLNCT
        jsr editor_point_at_colors
        ldy PNTR
        lda (USER),y
        tax
        lda (PNT),y
        jsr .blink
        eor #EDITOR_REVERSE
        jsr editor_store
        +kernal_run_into $ea61
; The motor runs while a key is down, unless a program has set CAS1 to take it over.
.tape_motor
        lda #.TAPE_SENSE
        and R6510
        beq .tape_key_down
        lda #0
        sta CAS1
        lda #.TAPE_MOTOR
        ora R6510
        bne +
.tape_key_down
        lda CAS1
        bne .keyboard
        lda #.TAPE_MOTOR - 1
        and R6510
+       sta R6510
* = $ea7b
.keyboard
        jsr key_scan
* = $ea7e
        lda CIA1 + CIA_ICR
* = $ea81
        +kernal_pull_registers
        rti

* = $f659                       ; room
; In: A and X = the character and colour under the cursor. Out: X = the colour for its next phase. Keeps A.
.blink
        lsr BLNON
        bcs +
        inc BLNON
        sta GDBLN
        stx GDCOL
        ldx COLOR
        rts
+       ldx GDCOL
        rts

* = $f69b
; UDTIM. Counts a jiffy, and looks at RUN/STOP. The clock shows 24:00:00 for one jiffy, as Commodore's does.
system_tick
        ldx #2
-       inc TIME,x
        bne +
        dex
        bpl -
+       lda #<.JIFFIES_A_DAY
        cmp TIME+2
        lda #>.JIFFIES_A_DAY
        sbc TIME+1
        lda #.JIFFIES_A_DAY >> 16
        sbc TIME
        bcs key_watch_stop
        jsr .midnight
        jmp key_watch_stop

* = $f670                       ; room
.midnight
        lda #0
        sta TIME
        sta TIME+1
        sta TIME+2
        rts

* = $f6dd
; RDTIM. Out: A, X, Y = the clock, from low to high; interrupts on.
system_read_time
        sei
        ldy TIME
        ldx TIME+1
        lda TIME+2
* = $f6e4
; SETTIM. In: A, X, Y = the clock, from low to high. Out: interrupts on.
system_set_time
        sei
        sty TIME
        stx TIME+1
        sta TIME+2
        cli
        rts

* = $fe43
system_nmi
        sei
        jmp (NMINV)

* = $fe47
; NMINV's default. An NMI that is not from CIA 2 is the RESTORE key, which acts only with RUN/STOP.
system_restore_key
        +kernal_push_registers
        lda #$7f
        sta CIA2 + CIA_ICR
        bit CIA2 + CIA_ICR
        bmi .leave_nmi
        jsr system_find_cartridge
        bne +
        jmp (CART_WARM_VECTOR)
* = $fe5e
+       jsr key_watch_stop
        jsr STOP
        bne .leave_nmi
* = $fe66
; CBINV's default, and RUN/STOP+RESTORE.
system_warm_start
        jsr system_default_vectors
        jsr system_init_io
        jsr editor_init
        jmp (BASIC_WARM_VECTOR)

* = $fe72
        jmp .leave_nmi

* = $febc
.leave_nmi
        +kernal_pull_registers
        rti
