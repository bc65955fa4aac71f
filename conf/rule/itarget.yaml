function: itarget
title: Index target
source: Geromont and Butterworth (2015), as Itarget1 in DLMtool
