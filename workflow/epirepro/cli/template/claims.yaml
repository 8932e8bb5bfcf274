# What the paper reports. Everything here is an example to replace.
claims:
  R0-formula:
    where: Equation 2
    statement: The reproduction number is β/γ.
    measure: reproduction_number()
    formula: beta/gamma
  R0-value:
    where: Section 3
    statement: The reproduction number is 2.5.
    measure: reproduction_number()
    printed: 2.5
  peak:
    where: Figure 2
    statement: About a quarter of the population is infected at the peak.
    figure: fig2
    measure: peak(I)
    reading: 0.25
