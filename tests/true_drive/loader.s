; The computer's side of rom.s: takes 256 bytes from the drive to $C000.

PORT = $dd00
ATN_OUT = $08
CLOCK_OUT = $10
RELEASED = $07

        lda #RELEASED | ATN_OUT
        sta PORT
-       bit PORT
        bpl -
        ldy #0
byte    lda #1                  ; falls out after eight bits
        sta $02
bit_in  lda PORT
        and #RELEASED | ATN_OUT | CLOCK_OUT
        eor #CLOCK_OUT
        sta PORT
        ldx #12
-       dex
        bne -
        lda PORT
        asl
        rol $02
        bcc bit_in
        lda $02
        sta $c000,y
        iny
        bne byte
        lda #RELEASED
        sta PORT
        rts
