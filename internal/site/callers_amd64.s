//go:build gc && !purego

#include "textflag.h"

// func nearestCallers(pcs *[5]uintptr)
//
// BP points at the BP of the frame before, which is 0 in a goroutine's first, and the
// return address is next to that. Five frames stop short of any C code that has called Go.
TEXT ·nearestCallers(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ pcs+0(FP), DI
	MOVQ BP, AX
	XORL CX, CX

next:
	TESTQ AX, AX
	JZ    done
	MOVQ  8(AX), DX
	MOVQ  DX, (DI)(CX*8)
	MOVQ  (AX), AX
	INCQ  CX
	CMPQ  CX, $5
	JLT   next

done:
	RET
