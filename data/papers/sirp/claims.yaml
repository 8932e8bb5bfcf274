notation:
  sirp:
    # Lemma 2.1 gives S and p; I and R follow from S.
    points:
      P1: {S: 1, I: 0, R: 0, p: 0}
      P2: {S: 1, I: 0, R: 0, p: 1}
      P3: {S: 1, I: 0, R: 0, p: p}
      P4: {S: 1/R0, I: (1 - 1/R0)/k, R: (1 - 1/k)*(1 - 1/R0), p: 0}
      P5: {S: 1/R_p, I: (1 - 1/R_p)/k, R: (1 - 1/k)*(1 - 1/R_p), p: 1 - R_p/R0}
      P6:
        S: 1/(R0*(1 - p))
        I: (1 - 1/(R0*(1 - p)))/k
        R: (1 - 1/k)*(1 - 1/(R0*(1 - p)))
        p: p
  sir:
    points:
      P1: {S: 1, I: 0, R: 0}
      P4: {S: 1/R0, I: (1 - 1/R0)/k, R: (1 - 1/k)*(1 - 1/R0)}

claims:
  # The numerical study of section 3
  fig1-Rp:
    where: Section 3, Figure 1
    statement: The parameters give Rp = 0.475.
    figure: fig1
    measure: R_p
    printed: 0.475
  fig1-case:
    where: Section 3, Figure 1
    statement: The parameters fall under clause 3(b) of the theorem.
    figure: fig1
    holds: R0 > 1 and R0 > R_p and a0 > a2 and a0 > a1/k
  fig1-sirp:
    where: Section 3, Figure 1
    statement: SIRp approaches the endemic P4.
    figure: fig1
    holds: reaches(P4)
  fig1-sir:
    where: Section 3, Figure 1
    statement: SIR approaches the same endemic state.
    figure: fig1
    scenario: fig1_sir
    holds: reaches(P4)
  fig2-Rp:
    where: Section 3, Figure 2
    statement: The parameters give Rp = −8.
    figure: fig2
    measure: R_p
    printed: -8
  fig2-sirp:
    where: Section 3, Figure 2
    statement: SIRp approaches the disease-free P2, although R0 is above one.
    figure: fig2
    holds: reproduction_number() > 1 and reaches(P2)
  fig2-sir:
    where: Section 3, Figure 2
    statement: From the same start, SIR stays endemic.
    figure: fig2
    scenario: fig2_sir
    holds: reaches(P4)
  fig3-Rp:
    where: Section 3, Figure 3
    statement: The parameters give Rp = 3.65.
    figure: fig3
    measure: R_p
    printed: 3.65
  fig3-case:
    where: Section 3, Figure 3
    statement: The parameters fall under clause 2(b) of the theorem, and P2 is stable.
    figure: fig3
    holds: 1 < R0 < R_p and a0 < a2 and stable(P2)
  fig3-sirp:
    where: Section 3, Figure 3
    statement: SIRp approaches the disease-free P2.
    figure: fig3
    holds: reaches(P2)
  fig4-Rp:
    where: Section 3, Figure 4
    statement: The parameters give Rp = 2.
    figure: fig4
    measure: R_p
    printed: 2
  fig4-bistable:
    where: Section 3, Figure 4
    statement: Under clause 3(d), P2 and P4 are both stable.
    figure: fig4
    holds: R0 > R_p and a1/k < a0 < a2 and stable(P2) and stable(P4)
  fig4-outcomes:
    where: Section 3, Figure 4
    statement: One of the two starts approaches P2, and the other P4.
    figure: fig4
    holds: reaches(P2) and under(fig4_case2, reaches(P4))
    note: The text does not say which is which. Case 1 approaches P2.
  fig5-Rp:
    where: Section 3, Figure 5
    statement: The parameters give Rp = 1.2.
    figure: fig5
    measure: R_p
    printed: 1.2
  fig5-case:
    where: Section 3, Figure 5
    statement: The parameters fall under clause 3(a), and P5 is stable.
    figure: fig5
    holds: R0 > R_p and a2 < a0 < a1/k and stable(P5)
  fig5-sirp:
    where: Section 3, Figure 5
    statement: SIRp approaches P5.
    figure: fig5
    holds: reaches(P5)
  fig5-sir:
    where: Section 3, Figure 5
    statement: SIR approaches its own endemic state, P4.
    figure: fig5
    scenario: fig5_sir
    holds: reaches(P4)
  fig5-transients:
    where: Section 3, Figure 5
    statement: The two models differ in the number and the size of their peaks.
    figure: fig5
    holds: waves(I) != under(fig5_sir, waves(I)) and peak(I) != under(fig5_sir, peak(I))
  fig6-Rp:
    where: Section 3, Figure 6
    statement: The parameters give Rp = 0.49.
    figure: fig6
    measure: R_p
    printed: 0.49
  fig6-sirp:
    where: Section 3, Figure 6
    statement: In the long run SIRp approaches P4.
    figure: fig6
    holds: reaches(P4)
  fig6-sir:
    where: Section 3, Figure 6
    statement: In the long run SIR approaches the same state.
    figure: fig6
    scenario: fig6_sir
    holds: reaches(P4)
  fig6-peak-count:
    where: Section 3, Figure 6
    statement: The two models differ in the number of their peaks.
    figure: fig6
    holds: waves(I) != under(fig6_sir, waves(I))
  fig6-peak-size:
    where: Section 3, Figure 6
    statement: The two models differ in the size of their peaks.
    figure: fig6
    holds: peak(I) != under(fig6_sir, peak(I))
  fig6-plateau:
    where: Section 3, Figure 6
    statement: SIRp seems to settle for a long time, and then the infection rises again.
    figure: fig6
    holds: lull(I, 0.1) > 10/gamma
    note: >-
      The paper gives no numbers. We read "settled" as below a tenth of the peak, and "long" as more
      than ten infectious periods.
