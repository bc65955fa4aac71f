function: islope
title: Index slope
source: Geromont and Butterworth (2015), as Islope1 in DLMtool
