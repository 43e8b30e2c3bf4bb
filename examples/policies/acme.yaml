# A stricter policy for the sample token of `gatehouse dev`:
#
#   gatehouse policy apply examples/policies/acme.yaml --token ACME
#
# Amounts, percentages and addresses go in quotes, or YAML would read them as numbers.

eligibility:
  - name: verified investors
    require:
      - module: kyc-level
        params: { min: 1 }
      - module: country
        params: { deny: [KP, IR, GB] }

rules:
  - module: max-holders
    params: { max: 2000 }

  - id: retail-holders
    module: max-holders
    params:
      max: 499
      among:
        - module: accredited
          params: { is: false }

  - module: max-balance
    params: { max: '5000' }

  - module: transfer-limits
    params: { max: '200' }

  - module: lockup
  - module: holder-dates
