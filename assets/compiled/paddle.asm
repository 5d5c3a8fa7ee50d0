; A sprite that the joystick in port 2 moves left and right, a pixel a frame.
SPRITE_X = $d000
SPRITE_Y = $d001
RASTER = $d012
SPRITES_ON = $d015
JOYSTICK = $dc00
LEFT = %00100
RIGHT = %01000
SHAPE = $0340
SHAPE_POINTER = $07f8

        * = $0801
        !byte $0b, $08, 10, 0, $9e, "2", "0", "6", "1", 0, 0, 0 ; 10 SYS2061
        sei
        ldx #62
        lda #$ff
fill    sta SHAPE,x
        dex
        bpl fill
        lda #SHAPE / 64
        sta SHAPE_POINTER
        lda #100
        sta SPRITE_X
        sta SPRITE_Y
        lda #1
        sta SPRITES_ON

frame   lda #250
wait    cmp RASTER
        bne wait
leave   cmp RASTER
        beq leave
        lda #LEFT
        bit JOYSTICK
        bne +
        dec SPRITE_X
+       lda #RIGHT
        bit JOYSTICK
        bne frame
        inc SPRITE_X
        jmp frame
