<?xml version="1.0" encoding="UTF-8"?>
<Bundle xmlns="http://hl7.org/fhir">
  <type value="collection"/>
  <entry>
    <fullUrl value="urn:uuid:00000000-0000-4000-8000-000000000001"/>
    <resource>
      <Observation>
        <id value="a-1.B"/>
        <meta>
          <lastUpdated value="2016-12-31T23:59:60.120+00:00"/>
        </meta>
        <text>
          <status value="generated"/>
          <div xmlns="http://www.w3.org/1999/xhtml"><p title="a &amp; &quot;b&quot;">1 &lt; 2 &amp; <b>bold</b> text<br/></p>
<pre>  two
  lines</pre></div>
        </text>
        <contained>
          <Patient>
            <id value="p"/>
            <name id="n">
              <given value="Åsa"/>
              <given>
                <extension url="https://example.org/note">
                  <valueCode value="masked"/>
                </extension>
              </given>
              <given id="g" value="Test"/>
            </name>
            <birthDate value="1976">
              <extension url="https://example.org/note">
                <valueTime value="08:00:00.50"/>
              </extension>
            </birthDate>
            <multipleBirthInteger value="2147483647"/>
          </Patient>
        </contained>
        <extension url="https://example.org/nested">
          <extension url="a">
            <valueBase64Binary value="AAEC/w=="/>
          </extension>
          <extension url="b">
            <valueInteger value="-2147483648"/>
          </extension>
          <extension url="c">
            <valueMarkdown value="# a&#10;&#10;  b"/>
          </extension>
          <extension url="d">
            <valueBoolean value="false"/>
          </extension>
        </extension>
        <modifierExtension url="https://example.org/note">
          <valueUri value="urn:oid:1.2.3"/>
        </modifierExtension>
        <status>
          <extension url="https://example.org/note">
            <valueCode value="unknown"/>
          </extension>
        </status>
        <code>
          <text value="&quot;quoted&quot; 'single' &lt;&amp;&gt; \ / tab&#9;here&#13;&#10;line     漢字 😀 "/>
        </code>
        <subject>
          <reference value="#p"/>
        </subject>
        <effectivePeriod>
          <start value="2020-02"/>
          <end value="2021-02-28T10:00:00.000-03:30"/>
        </effectivePeriod>
        <issued value="2021-01-01T00:00:00Z"/>
        <component>
          <code>
            <text value="n"/>
          </code>
          <valueQuantity>
            <value value="1.50"/>
          </valueQuantity>
        </component>
        <component>
          <code>
            <text value="n"/>
          </code>
          <valueQuantity>
            <value value="-0.0"/>
          </valueQuantity>
        </component>
        <component>
          <code>
            <text value="n"/>
          </code>
          <valueQuantity>
            <value value="100"/>
          </valueQuantity>
        </component>
        <component>
          <code>
            <text value="n"/>
          </code>
          <valueQuantity>
            <value value="1.0e-7"/>
          </valueQuantity>
        </component>
        <component>
          <code>
            <text value="n"/>
          </code>
          <valueQuantity>
            <value value="1E+3"/>
          </valueQuantity>
        </component>
        <component>
          <code>
            <text value="n"/>
          </code>
          <valueQuantity>
            <value value="0.12345678901234567"/>
          </valueQuantity>
        </component>
        <component>
          <code>
            <text value="n"/>
          </code>
          <valueQuantity>
            <value value="123456789012345678"/>
          </valueQuantity>
        </component>
      </Observation>
    </resource>
  </entry>
  <entry>
    <resource>
      <Binary>
        <contentType value="text/plain; charset=utf-8"/>
        <data value="YQ=="/>
      </Binary>
    </resource>
  </entry>
</Bundle>
