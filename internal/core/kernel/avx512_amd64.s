//go:build !purego

#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

TEXT ·riffleAVX512(SB), NOSPLIT, $0-72
	MOVQ         dst+0(FP), DI
	MOVQ         work+8(FP), SI
	MOVQ         fail+16(FP), DX
	MOVQ         holds+24(FP), BX
	MOVQ         blocks+32(FP), CX
	MOVQ         offsets+40(FP), R8
	VBROADCASTSD p+48(FP), Z8
	VBROADCASTSD q+56(FP), Z9
	VBROADCASTSD dead+64(FP), Z10
	VPMOVZXBQ    lanes<>(SB), Z11
	PCALIGN      $64

block:
	MOVBQZX     (BX), AX
	KMOVB       AX, K1
	VPMOVZXBQ   (R8)(AX*8), Z0  // offsets of the working targets, in the bits that a permute reads
	VPSUBQ      Z0, Z11, Z1     // offsets of the failing targets
	VPERMPD     (SI), Z0, Z0
	VMOVAPD     Z10, Z2
	VPERMPD     (DX), Z1, K1, Z2
	VMULPD      Z8, Z0, Z0
	VFMADD231PD Z9, Z2, Z0
	VMOVUPD     Z0, (DI)
	POPCNTQ     AX, AX
	LEAQ        (DX)(AX*8), DX
	NEGQ        AX
	LEAQ        64(SI)(AX*8), SI
	ADDQ        $64, DI
	INCQ        BX
	DECQ        CX
	JNZ         block
	VZEROUPPER
	RET

TEXT ·gatherAVX512(SB), NOSPLIT, $0-56
	MOVQ    dst+0(FP), DI
	MOVQ    src+8(FP), SI
	MOVQ    work+16(FP), R8
	MOVQ    fail+24(FP), R9
	MOVQ    states+32(FP), CX
	MOVQ    p+40(FP), AX
	VMOVUPD (AX), Z8
	MOVQ    q+48(FP), AX
	VMOVUPD (AX), Z9
	XORQ    DX, DX

state:
	MOVLQZX     (R8)(DX*4), AX
	MOVLQZX     (R9)(DX*4), BX
	SHLQ        $6, AX
	SHLQ        $6, BX
	VMULPD      (SI)(AX*1), Z8, Z0
	VFMADD231PD (SI)(BX*1), Z9, Z0
	VMOVUPD     Z0, (DI)
	ADDQ        $64, DI
	INCQ        DX
	CMPQ        DX, CX
	JLT         state
	VZEROUPPER
	RET
