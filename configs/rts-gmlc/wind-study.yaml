# The fleet of Shen and Ilic's Table I.
name: RTS-GMLC without solar and storage
rts_gmlc:
  path: ${MERITSWEEP_DATA}/rts-gmlc
  without: [PV, RTPV, CSP, ROR, STORAGE]
