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

TEXT ·forwardAVX512(SB), NOSPLIT, $0-88
	MOVQ         toWork+0(FP), DI
	MOVQ         toFail+8(FP), R9
	MOVQ         src+16(FP), R10
	MOVQ         backWork+24(FP), SI
	MOVQ         backFail+32(FP), DX
	MOVQ         holds+40(FP), BX
	MOVQ         blocks+48(FP), CX
	MOVQ         scans+56(FP), R8
	MOVQ         sums+64(FP), R11
	VBROADCASTSD p+72(FP), Z8
	VBROADCASTSD q+80(FP), Z9
	VBROADCASTSD 192(R11), Z7      // the carry
	VPXORQ       Z4, Z4, Z4        // Flow.Work
	VPXORQ       Z5, Z5, Z5        // Flow.Fail
	VPXORQ       Z6, Z6, Z6        // Flow.Lost
	MOVQ         $7, AX
	VPBROADCASTQ AX, Z10
	XORQ         R12, R12          // offset of the working targets
	XORQ         R13, R13          // offset of the failing targets
	PCALIGN      $64

block:
	MOVBQZX (BX), AX
	VMOVUPD (R10), Z0

	// The states that hold a token move on as they are.
	KMOVB         AX, K1
	VCOMPRESSPD.Z Z0, K1, Z1
	KMOVB         6(R8)(AX*8), K2
	VFMADD231PD   (DX)(R13*8), Z1, K2, Z5
	VMULPD        Z9, Z1, Z1
	VMOVUPD       Z1, K2, (R9)(R13*8)
	KMOVB         4(R8)(AX*8), K3
	VADDPD        Z0, Z6, K3, Z6

	// Sum each run toward the state that ends it.
	KMOVB     0(R8)(AX*8), K1
	VALIGNQ   $7, Z0, Z0, Z1
	VADDPD    Z1, Z0, K1, Z0
	KMOVB     1(R8)(AX*8), K1
	VALIGNQ   $6, Z0, Z0, Z1
	VADDPD    Z1, Z0, K1, Z0
	KMOVB     2(R8)(AX*8), K1
	VALIGNQ   $4, Z0, Z0, Z1
	VADDPD    Z1, Z0, K1, Z0
	KMOVB     3(R8)(AX*8), K1
	VADDPD    Z7, Z0, K1, Z0
	KMOVB     7(R8)(AX*8), K1
	VPERMPD.Z Z0, Z10, K1, Z7

	VCOMPRESSPD.Z Z0, K3, Z1
	KMOVB         5(R8)(AX*8), K2
	VFMADD231PD   (SI)(R12*8), Z1, K2, Z4
	VMULPD        Z8, Z1, Z1
	VMOVUPD       Z1, K2, (DI)(R12*8)

	POPCNTQ AX, AX
	ADDQ    AX, R13
	SUBQ    AX, R12
	ADDQ    $8, R12
	ADDQ    $64, R10
	INCQ    BX
	DECQ    CX
	JNZ     block

	VMOVUPD Z4, 0(R11)
	VMOVUPD Z5, 64(R11)
	VMOVUPD Z6, 128(R11)
	VMOVUPD Z7, 192(R11)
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
