; A drive ROM for tests, which needs nothing of Commodore's. The head stays on track 18.
;
;   The computer holds DATA low: the drive overwrites the track with the bytes at TRACK.
;   The computer holds ATN low:  the drive sends the first 256 bytes of the data block behind the header at HEADER.
;                                It puts each bit on DATA, top first, when CLK changes.

SERIAL = $1800
SERIAL_DDR = $1802
DISK = $1c00
HEAD = $1c01
DISK_DDR = $1c02
HEAD_DDR = $1c03
DISK_ACR = $1c0b
DISK_PCR = $1c0c

DATA_IN = $01
DATA_OUT = $02
CLOCK_IN = $04
ATN_ACKNOWLEDGE = $10
ATN_IN = $80
AT_REST = $42           ; zone 2, and track 18's coil
AT_WORK = AT_REST | $0c ; motor and light
READING = $ee
WRITING = $ce
LATCH_HEAD = $01

POINTER = $00
LAST_CLOCK = $02
BUFFER = $0300
HEADER = $d000          ; the first five bytes of a header, in group code
TRACK = $e000
TRACK_END = TRACK + 7142

!macro next_byte {
-       bvc -
        clv
}

        * = $c000
reset   lda #$1a
        sta SERIAL_DDR
        lda #AT_REST
        sta DISK
        lda #$6f
        sta DISK_DDR
        lda #LATCH_HEAD
        sta DISK_ACR
idle    lda #READING
        sta DISK_PCR
        lda #AT_REST
        sta DISK
        lda #0
        sta HEAD_DDR
        sta SERIAL
wait    ldx #0                  ; the computer pulls every line for a moment as it starts
-       lda SERIAL
        and #ATN_IN | DATA_IN
        beq wait
        dex
        bne -
        ldx #AT_WORK
        stx DISK
        asl
        bcs send

        lda #<TRACK
        sta POINTER
        lda #>TRACK
        sta POINTER + 1
        lda #$ff
        sta HEAD_DDR
        lda #WRITING
        sta DISK_PCR
        ldy #0
write   lda (POINTER),y
        +next_byte
        sta HEAD
        iny
        bne +
        inc POINTER + 1
+       cpy #<TRACK_END
        bne write
        lda POINTER + 1
        cmp #>TRACK_END
        bne write
-       lda SERIAL
        lsr
        bcs -
        jmp idle

send    bit DISK
        bmi send
        clv
        ldy #0
compare +next_byte
        lda HEAD
        cmp HEADER,y
        bne send
        iny
        cpy #5
        bne compare
-       bit DISK
        bmi -
        clv
        ldy #0
read    +next_byte
        lda HEAD
        sta BUFFER,y
        iny
        bne read
        sty LAST_CLOCK
        lda #ATN_ACKNOWLEDGE    ; this lets DATA go, which tells the computer to begin
        sta SERIAL
byte    ldx #8
bit_out lda SERIAL
        and #CLOCK_IN
        cmp LAST_CLOCK
        beq bit_out
        sta LAST_CLOCK
        lda BUFFER,y
        asl
        sta BUFFER,y
        lda #ATN_ACKNOWLEDGE
        bcs +
        ora #DATA_OUT
+       sta SERIAL
        dex
        bne bit_out
        iny
        bne byte
-       bit SERIAL
        bmi -
        jmp idle

        * = $fffc
        !word reset, reset
