# Llarens (2025), Figures 10 and 11. Ten hours give the loads their probabilities of 0.5, 0.3 and 0.2.
# The paper has no costs here: ours only fix its order of dispatch.
units: three-loads-units.csv
load: {series: three-loads.csv}
