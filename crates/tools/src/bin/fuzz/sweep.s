; A ROM for the 1541, in place of the DOS. At each ATN it takes the head out to the stop and then across the whole disk,
; reading and writing a little of every half-track at changing bit rates.

SERIAL = $1800
DISK = $1c00
HEAD = $1c01
DDRB = 2
DDRA = 3
ACR = 11
PCR = 12

SERIAL_OUTPUTS = $1a
DISK_OUTPUTS = $6f
COILS = $03
MOTOR = $04
BIT_RATE = $60
LATCH_HEAD = $01
READ = $ee
WRITE = $ce

STEPS_OUT = 36
STEPS_IN = 86

PHASE = $00

* = $c000
reset   ldx #$ff
        txs
        lda #SERIAL_OUTPUTS
        sta SERIAL + DDRB
        lda #DISK_OUTPUTS
        sta DISK + DDRB
        lda #LATCH_HEAD
        sta DISK + ACR
        lda #READ
        sta DISK + PCR
        lda #2
        sta PHASE

idle    lda PHASE
        and #COILS
        sta DISK
-       bit SERIAL
        bpl -

        ldy #STEPS_OUT + STEPS_IN
step    cpy #STEPS_IN + 1
        bcc +
        dec PHASE
        dec PHASE
+       inc PHASE
        lda PHASE
        and #BIT_RATE + COILS
        ora #MOTOR
        sta DISK                ; the phase's high bits pick the bit rate
        ldx #0
        jsr pause

        sty HEAD
        dec DISK + DDRA
        lda #WRITE
        sta DISK + PCR
        ldx #8
        jsr pause
        lda #READ
        sta DISK + PCR
        inc DISK + DDRA
        dey
        bne step
        jmp idle

; Reads the head for 13 cycles times X, where 0 is 256. Out: X = 0, A is lost.
pause   lda HEAD
        lda HEAD
        dex
        bne pause
        rts

* = $fffc
        !word reset, reset
