//go:build !purego

#include "textflag.h"

// LANE points REG at the element of the slice in SI that one of the offsets in DX names.
#define LANE(N, REG) \
	MOVL (4*N)(DX), REG \
	LEAQ (SI)(REG*8), REG

#define LANES \
	LANE(0, R8)  \
	LANE(1, R9)  \
	LANE(2, R10) \
	LANE(3, R11) \
	LANE(4, R12) \
	LANE(5, R13) \
	LANE(6, R14) \
	LANE(7, R15)

// LINK reads the link at BX as two offsets in bytes: its row in AX, and its working target in DX.
#define LINK \
	MOVWLZX (BX), AX  \
	MOVWLZX 2(BX), DX \
	SHLL    $6, AX    \
	SHLL    $6, DX    \
	ADDQ    $4, BX

// TOTAL leaves the sum of the lanes of Y0 and Y1 in X0.
#define TOTAL \
	VADDPD       Y1, Y0, Y0 \
	VEXTRACTF128 $1, Y0, X1 \
	VADDPD       X1, X0, X0 \
	VHADDPD      X0, X0, X0

// LOAD4 fills half a row from element AX of four lanes. Single loads beat a gather instruction.
#define LOAD4(A, B, C, D, OFFSET) \
	VMOVSD      (A)(AX*8), X0     \
	VMOVHPD     (B)(AX*8), X0, X0 \
	VMOVSD      (C)(AX*8), X1     \
	VMOVHPD     (D)(AX*8), X1, X1 \
	VINSERTF128 $1, X1, Y0, Y0    \
	VMULPD      Y8, Y0, Y0        \
	VMOVUPD     Y0, OFFSET(DI)(DX*1)

TEXT ·loadAVX2(SB), NOSPLIT, $0-48
	MOVQ         tile+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         places+16(FP), BX
	MOVQ         count+24(FP), CX
	MOVQ         offsets+32(FP), DX
	VBROADCASTSD scale+40(FP), Y8
	LANES
	PCALIGN      $32

row:
	MOVL       (BX), DX
	MOVL       4(BX), AX
	SHLL       $6, DX
	LOAD4(R8, R9, R10, R11, 0)
	LOAD4(R12, R13, R14, R15, 32)
	PREFETCHT1 64(R15)(AX*8)      // for the next tile: the processor cannot follow hundreds of streams
	ADDQ       $8, BX
	DECQ       CX
	JNZ        row
	VZEROUPPER
	RET

// STORE2 transposes two lanes of the four rows at DI, adds Y8, and stores them from element AX of A and B.
#define STORE2(OFFSET, A, B) \
	VMOVUPD     OFFSET(DI), X0               \
	VMOVUPD     (64+OFFSET)(DI), X1          \
	VINSERTF128 $1, (128+OFFSET)(DI), Y0, Y0 \
	VINSERTF128 $1, (192+OFFSET)(DI), Y1, Y1 \
	VUNPCKLPD   Y1, Y0, Y2                   \
	VUNPCKHPD   Y1, Y0, Y3                   \
	VADDPD      Y8, Y2, Y2                   \
	VADDPD      Y8, Y3, Y3                   \
	VMOVUPD     Y2, (A)(AX*8)                \
	VMOVUPD     Y3, (B)(AX*8)

// storeAVX2 takes four rows at a time, and needs at least four. The last four may overlap those before.
TEXT ·storeAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), SI
	MOVQ constants+16(FP), BX
	MOVQ count+24(FP), CX
	MOVQ offsets+32(FP), DX
	LANES
	MOVQ rows+8(FP), SI
	SUBQ $4, CX
	MOVQ $-4, AX

four:
	ADDQ    $4, AX
	CMPQ    AX, CX
	CMOVQGT CX, AX
	MOVQ    AX, DI
	SHLQ    $6, DI
	ADDQ    SI, DI
	VMOVUPD (BX)(AX*8), Y8
	STORE2(0, R8, R9)
	STORE2(16, R10, R11)
	STORE2(32, R12, R13)
	STORE2(48, R14, R15)
	CMPQ    AX, CX
	JLT     four
	VZEROUPPER
	RET

// COMBINE finishes a link whose row is in Y0 and Y1.
#define COMBINE \
	VFMADD213PD (DI)(DX*1), Y8, Y0   \
	VFMADD213PD 32(DI)(DX*1), Y8, Y1 \
	VMOVUPD     Y0, (DI)(AX*1)       \
	VMOVUPD     Y1, 32(DI)(AX*1)

TEXT ·combineAVX2(SB), NOSPLIT, $0-40
	MOVQ         tile+0(FP), DI
	MOVQ         saved+8(FP), SI
	MOVQ         links+16(FP), BX
	MOVQ         count+24(FP), CX
	VBROADCASTSD odds+32(FP), Y8
	TESTQ        SI, SI
	JNZ          saving
	PCALIGN      $64

plain:
	LINK
	VMOVUPD (DI)(AX*1), Y0
	VMOVUPD 32(DI)(AX*1), Y1
	COMBINE
	DECQ    CX
	JNZ     plain
	VZEROUPPER
	RET

saving:
	LINK
	VMOVUPD (DI)(AX*1), Y0
	VMOVUPD 32(DI)(AX*1), Y1
	VMOVUPD Y0, (SI)
	VMOVUPD Y1, 32(SI)
	COMBINE
	ADDQ    $64, SI
	DECQ    CX
	JNZ     saving
	VZEROUPPER
	RET

// SPREAD4 does half a row, and adds its products to SUM.
#define SPREAD4(OFFSET, SUM) \
	VMOVUPD     OFFSET(SI), Y2           \
	VMOVUPD     OFFSET(DI)(AX*1), Y3     \
	VADDPD      OFFSET(DI)(DX*1), Y3, Y4 \
	VFMADD231PD Y2, Y3, SUM              \
	VMULPD      Y8, Y3, Y3               \
	VMOVUPD     Y2, OFFSET(R8)(AX*1)     \
	VMOVUPD     Y4, OFFSET(DI)(DX*1)     \
	VMOVUPD     Y3, OFFSET(DI)(AX*1)

TEXT ·spreadAVX2(SB), NOSPLIT, $0-56
	MOVQ         mass+0(FP), DI
	MOVQ         values+8(FP), R8
	MOVQ         saved+16(FP), SI
	MOVQ         links+24(FP), BX
	MOVQ         count+32(FP), CX
	VBROADCASTSD odds+40(FP), Y8
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1

link:
	LINK
	SPREAD4(0, Y0)
	SPREAD4(32, Y1)
	ADDQ   $64, SI
	DECQ   CX
	JNZ    link
	TOTAL
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

TEXT ·dotAVX2(SB), NOSPLIT, $0-40
	MOVQ   a+0(FP), DI
	MOVQ   b+8(FP), SI
	MOVQ   rows+16(FP), BX
	MOVQ   count+24(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1

row:
	MOVWLZX     (BX), AX
	SHLL        $6, AX
	VMOVUPD     (DI)(AX*1), Y2
	VMOVUPD     32(DI)(AX*1), Y3
	VFMADD231PD (SI)(AX*1), Y2, Y0
	VFMADD231PD 32(SI)(AX*1), Y3, Y1
	ADDQ        $2, BX
	DECQ        CX
	JNZ         row
	TOTAL
	VMOVSD      X0, ret+32(FP)
	VZEROUPPER
	RET
