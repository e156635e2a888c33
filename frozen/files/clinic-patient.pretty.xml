<?xml version="1.0" encoding="UTF-8"?>
<Patient xmlns="http://hl7.org/fhir">
  <meta>
    <profile value="https://example.org/CLINICPatient"/>
  </meta>
  <extension url="https://example.org/other">
    <valueString value="first"/>
  </extension>
  <extension url="https://example.org/Membership">
    <extension url="mood">
      <valueCode value="calm"/>
    </extension>
    <extension url="tier">
      <valueCoding>
        <system value="https://example.org/tiers"/>
        <code value="gold"/>
      </valueCoding>
    </extension>
  </extension>
  <extension url="https://example.org/Newsletter">
    <valueBoolean value="true"/>
  </extension>
  <identifier>
    <system value="https://example.org/other"/>
    <value value="1"/>
  </identifier>
  <identifier>
    <system value="https://example.org/cards"/>
    <value value="123456"/>
  </identifier>
  <active value="true"/>
  <name>
    <family value="Testsson"/>
  </name>
  <telecom>
    <system value="phone"/>
    <value value="0"/>
  </telecom>
  <telecom>
    <system value="email"/>
    <value value="test@example.org"/>
  </telecom>
  <birthDate value="1976-01-08"/>
</Patient>
