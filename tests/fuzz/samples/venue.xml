<?xml version="1.0" encoding="UTF-8"?>
<FIXML><Batch TotMsg="3"><Hdr SID="CCP"/>
<TrdCaptRpt RptID="R1" TrdID="T1" TransTyp="0" RptTyp="0" TrdRptStat="0" TrdTyp="1" TrdSubTyp="33" MtchStat="0" PxTyp="2" QtyTyp="1" LastQty="10" LastPx="1250" Ccy="ZAC" TrdDt="2022-03-15" TxnTm="2022-03-15T13:59:59+02:00"><Hdr PosDup="N"/><Instrmt Sym="AGL" ID="AGL" Src="H" CFI="OCASPS" MatDt="2022-06-15" StrkPx="77700" StrkMult="0.01" StrkValu="100" Mult="100" PutCall="1"/><Undly Sym="AGL"/><TrdRegTS TS="2022-03-15T09:30:00Z" Typ="1"/><RptSide Side="2" SideQty="10"><TrdRptOrdDetl OrdID="O1"/><Pty R="1" ID="M1"/><Pty R="24" Src="C" ID="A"/></RptSide></TrdCaptRpt>
<TrdCaptRpt RptID="R2" TrdID="S1" MLegRptTyp="3" LastQty="5" LastPx="-11" TrdDt="2022-03-15"><Instrmt SecTyp="MLEG"/><TrdLeg LastPx="779" PxTyp="2"><Leg Sym="AGL" Side="1" RatioQty="2" SecTyp="FUT" Mat="2022-06-15"/></TrdLeg><RptSide Side="1"><Pty R="24" Src="C" ID="A"/></RptSide></TrdCaptRpt>
<TrdCaptRpt RptID="R3" RptRefID="R2" TrdID="S1" TransTyp="1" TrdDt="2022-03-15"/>
</Batch></FIXML>
